import { addressOf, Two } from "./two";

export function memberAt(members: usize, index: i32): i32 {
  return load<i32>(members + ((<usize>index) << 2));
}

/** Of a pair of groups: location, shape, factor, precision, constants, degrees, log determinant. */
export function pairBytesOf(size: i32): usize {
  return (<usize>(3 * size * size + 2 * size + 2)) << 4;
}

/**
 * Writes L of the L D Lᵀ of the rows and columns `members`, with 1 / D on its diagonal, and returns
 * their log determinant.
 */
export function factorize(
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
    const diagonal = Two.entry(source, memberAt(members, i));
    let pivot = diagonal;
    for (let j = 0; j < i; j++) {
      const above = factor + ((<usize>(j * size)) << 4);
      let rest = Two.entry(source, memberAt(members, j));
      for (let k = 0; k < j; k++)
        rest = f64x2.sub(rest, f64x2.mul(Two.entry(work, k), Two.entry(above, k)));
      const ratio = f64x2.mul(rest, Two.entry(above, j));
      Two.setEntry(work, j, rest);
      Two.setEntry(line, j, ratio);
      pivot = f64x2.sub(pivot, f64x2.mul(rest, ratio));
    }
    pivot = f64x2.pmax(pivot, f64x2.mul(diagonal, Two.of(1e-15)));
    Two.setEntry(line, i, f64x2.div(Two.of(1), pivot));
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
export function inverseForm(factor: usize, size: i32, count: i32, vector: usize): v128 {
  let total = Two.of(0);
  for (let i = 0; i < count; i++) {
    const line = factor + ((<usize>(i * size)) << 4);
    let rest = Two.entry(vector, i);
    for (let k = 0; k < i; k++)
      rest = f64x2.sub(rest, f64x2.mul(Two.entry(line, k), Two.entry(vector, k)));
    Two.setEntry(vector, i, rest);
    total = Two.multiplyAdd(f64x2.mul(rest, rest), Two.entry(line, i), total);
  }
  return total;
}

/** The product of the first `count` entries of a matrix's line and a vector. */
export function dot(line: usize, vector: usize, count: i32): v128 {
  let even = Two.of(0);
  let odd = Two.of(0);
  let k = 0;
  for (; k + 1 < count; k += 2) {
    even = Two.multiplyAdd(Two.entry(line, k), Two.entry(vector, k), even);
    odd = Two.multiplyAdd(Two.entry(line, k + 1), Two.entry(vector, k + 1), odd);
  }
  if (k < count) even = Two.multiplyAdd(Two.entry(line, k), Two.entry(vector, k), even);
  return f64x2.add(even, odd);
}

export function factorBlock(groups: i32, stride: i32, size: i32, scratch: i32): void {
  const matrixBytes = (<usize>(size * size)) << 4;
  const work = addressOf(scratch);
  const members = work + ((<usize>size) << 4);
  for (let i = 0; i < size; i++) store<i32>(members + 4 * i, i);
  let end = addressOf(groups);
  for (let group = 0; group < stride; group += 2) {
    const shape = end + ((<usize>size) << 4);
    end += pairBytesOf(size);
    v128.store(end - 16, factorize(shape, size, members, size, shape + matrixBytes, work));
  }
}

export function invertBlock(groups: i32, stride: i32, size: i32): void {
  const vectorBytes = (<usize>size) << 4;
  for (let group = 0; group < stride; group += 2) {
    const factor =
      addressOf(groups) + <usize>(group >> 1) * pairBytesOf(size) + vectorBytes * (size + 1);
    const precision = factor + vectorBytes * size;
    // From Lᵀ P = D⁻¹ L⁻¹, whose right side is triangular (Takahashi's recurrence).
    for (let i = size - 1; i >= 0; i--) {
      for (let j = size - 1; j >= i; j--) {
        let total = i == j ? Two.entry(factor, i * size + i) : Two.of(0);
        for (let k = i + 1; k < size; k++) {
          const product = f64x2.mul(
            Two.entry(factor, k * size + i),
            Two.entry(precision, j * size + k),
          );
          total = f64x2.sub(total, product);
        }
        Two.setEntry(precision, i * size + j, total);
        Two.setEntry(precision, j * size + i, total);
      }
    }
  }
}
