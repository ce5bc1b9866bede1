import { addressOf, Two } from "./lanes";

function entry(vector: usize, index: i32): v128 {
  return v128.load(vector + ((<usize>index) << 4));
}

function setEntry(vector: usize, index: i32, value: v128): void {
  v128.store(vector + ((<usize>index) << 4), value);
}

function memberAt(members: usize, index: i32): i32 {
  return load<i32>(members + ((<usize>index) << 2));
}

/**
 * Writes L of the L D Lᵀ of the rows and columns `members`, with 1 / D on its diagonal, and returns
 * their log determinant.
 */
function factorize(
  matrix: usize,
  size: i32,
  members: usize,
  count: i32,
  factor: usize,
  work: usize,
): v128 {
  let logDeterminant = Two.of(0);
  let product = Two.of(1);
  for (let i = 0; i < count; i++) {
    const source = matrix + ((<usize>(memberAt(members, i) * size)) << 4);
    const line = factor + ((<usize>(i * size)) << 4);
    const diagonal = entry(source, memberAt(members, i));
    let pivot = diagonal;
    for (let j = 0; j < i; j++) {
      const above = factor + ((<usize>(j * size)) << 4);
      let rest = entry(source, memberAt(members, j));
      for (let k = 0; k < j; k++)
        rest = f64x2.sub(rest, f64x2.mul(entry(work, k), entry(above, k)));
      const ratio = f64x2.mul(rest, entry(above, j));
      setEntry(work, j, rest);
      setEntry(line, j, ratio);
      pivot = f64x2.sub(pivot, f64x2.mul(rest, ratio));
    }
    pivot = f64x2.pmax(pivot, f64x2.mul(diagonal, Two.of(1e-15)));
    setEntry(line, i, f64x2.div(Two.of(1), pivot));
    product = f64x2.mul(product, pivot);
    // One log for several pivots, but few enough that their product cannot overflow.
    if ((i & 3) == 3 || i == count - 1) {
      logDeterminant = f64x2.add(logDeterminant, Two.log(product));
      product = Two.of(1);
    }
  }
  return logDeterminant;
}

/** vectorᵀ (L D Lᵀ)⁻¹ vector. Overwrites the vector. */
function inverseForm(factor: usize, size: i32, count: i32, vector: usize): v128 {
  let total = Two.of(0);
  for (let i = 0; i < count; i++) {
    const line = factor + ((<usize>(i * size)) << 4);
    let rest = entry(vector, i);
    for (let k = 0; k < i; k++) rest = f64x2.sub(rest, f64x2.mul(entry(line, k), entry(vector, k)));
    setEntry(vector, i, rest);
    total = Two.multiplyAdd(f64x2.mul(rest, rest), entry(line, i), total);
  }
  return total;
}

/** The product of the first `count` entries of a matrix's line and a vector. */
function dot(line: usize, vector: usize, count: i32): v128 {
  let even = Two.of(0);
  let odd = Two.of(0);
  let k = 0;
  for (; k + 1 < count; k += 2) {
    even = Two.multiplyAdd(entry(line, k), entry(vector, k), even);
    odd = Two.multiplyAdd(entry(line, k + 1), entry(vector, k + 1), odd);
  }
  if (k < count) even = Two.multiplyAdd(entry(line, k), entry(vector, k), even);
  return f64x2.add(even, odd);
}

export function addBlock(
  scores: i32,
  rows: i32,
  stride: i32,
  inputs: i32,
  groups: i32,
  peakShare: f64,
  size: i32,
  scratch: i32,
): void {
  const vectorBytes = (<usize>size) << 4;
  const matrixBytes = vectorBytes * size;
  const offsets = addressOf(scratch);
  const work = offsets + vectorBytes;
  const factor = work + vectorBytes;
  let location = addressOf(groups);
  for (let group = 0; group < stride; group += 2) {
    const shape = location + vectorBytes;
    const precision = shape + matrixBytes;
    const constants = precision + matrixBytes;
    const degrees = entry(constants, size);
    let logDeterminant = Two.of(0);
    for (let row = 0; row < rows; row++) {
      const values = addressOf(inputs + row * (2 * size + 2));
      const header = values + addressOf(size);
      const observed = load<i32>(header, 8);
      if (observed == 0) continue;
      const isNewPattern = load<i32>(header, 12) != 0;
      const members = header + 16;
      const missing = size - observed;
      let distance: v128;
      if (observed <= missing + 1) {
        if (isNewPattern) logDeterminant = factorize(shape, size, members, observed, factor, work);
        for (let i = 0; i < observed; i++) {
          const member = memberAt(members, i);
          const value = v128.load64_splat(values + addressOf(member));
          setEntry(work, i, f64x2.sub(value, entry(location, member)));
        }
        distance = inline.always(inverseForm(factor, size, observed, work));
      } else {
        // Few are missing: take the Schur complement of their part of the precision matrix.
        const gaps = members + ((<usize>observed) << 2);
        if (isNewPattern) {
          const ofGaps = factorize(precision, size, gaps, missing, factor, work);
          logDeterminant = f64x2.add(entry(constants, size + 1), ofGaps);
        }
        distance = Two.of(0);
        for (let i = 0; i < size; i++) {
          const value = load<f64>(values + addressOf(i));
          if (isNaN(value)) {
            setEntry(offsets, i, Two.of(0));
            continue;
          }
          const offset = f64x2.sub(Two.of(value), entry(location, i));
          setEntry(offsets, i, offset);
          const line = precision + vectorBytes * i;
          const before = inline.always(dot(line, offsets, i));
          const pull = Two.multiplyAdd(entry(line, i), offset, f64x2.add(before, before));
          distance = Two.multiplyAdd(pull, offset, distance);
        }
        for (let i = 0; i < missing; i++) {
          setEntry(
            work,
            i,
            inline.always(dot(precision + vectorBytes * memberAt(gaps, i), offsets, size)),
          );
        }
        distance = f64x2.sub(distance, inline.always(inverseForm(factor, size, missing, work)));
        distance = f64x2.pmax(distance, Two.of(0));
      }
      const constant = f64x2.add(entry(constants, observed - 1), v128.load64_splat(header));
      const peak = f64x2.mul(
        Two.multiplyAdd(logDeterminant, Two.of(-0.5), constant),
        Two.of(peakShare),
      );
      const power = f64x2.mul(f64x2.add(degrees, Two.of(<f64>observed)), Two.of(-0.5));
      const score = Two.multiplyAdd(Two.log(f64x2.add(distance, Two.of(1))), power, peak);
      const to = addressOf(scores + row * stride + group);
      v128.store(to, f64x2.add(v128.load(to), score));
    }
    location = constants + vectorBytes + 32;
  }
}
