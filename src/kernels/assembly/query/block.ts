import { dot, factorize, inverseForm, memberAt, pairBytesOf } from "./factor";
import { addressOf, Two } from "./two";
import { measureFour } from "./whiten";

/** A pattern is the number observed, whether they differ from the row before's, and the members. */
function patternOf(patterns: i32, size: i32, row: i32): usize {
  return addressOf(patterns) + ((<usize>(row * (size + 2))) << 2);
}

export function findPatterns(points: i32, rows: i32, step: i32, size: i32, patterns: i32): bool {
  let needsPrecision = false;
  for (let row = 0; row < rows; row++) {
    const pattern = inline.always(patternOf(patterns, size, row));
    let observed = 0;
    let missing = 0;
    let isNew = row == 0;
    for (let member = 0, at = addressOf(points + row); member < size; member++) {
      const isMissing = isNaN(load<f64>(at));
      store<i32>(pattern + 4 * (isMissing ? size - ++missing : observed++), member, 8);
      if (isMissing != isNaN(load<f64>(at - 8))) isNew = true;
      at += addressOf(step);
    }
    store<i32>(pattern, observed);
    store<i32>(pattern, i32(isNew), 4);
    if (missing > 0 && observed > missing + 1) needsPrecision = true;
  }
  return needsPrecision;
}

/**
 * The squared Mahalanobis distance where few are missing, by the Schur complement of their part of
 * the precision. See `MultivariateStudent.measureByPrecision` for what this saves.
 */
function measureAroundGaps(
  values: usize,
  step: usize,
  location: usize,
  precision: usize,
  size: i32,
  gaps: usize,
  missing: i32,
  factor: usize,
  work: usize,
): v128 {
  const vectorBytes = (<usize>size) << 4;
  const offsets = work + vectorBytes;
  let distance = Two.of(0);
  for (let i = 0; i < size; i++) {
    const value = load<f64>(values + step * i);
    if (isNaN(value)) {
      Two.setEntry(offsets, i, Two.of(0));
      continue;
    }
    const offset = f64x2.sub(Two.of(value), Two.entry(location, i));
    Two.setEntry(offsets, i, offset);
    const line = precision + vectorBytes * i;
    const before = inline.always(dot(line, offsets, i));
    const pull = Two.multiplyAdd(Two.entry(line, i), offset, f64x2.add(before, before));
    distance = Two.multiplyAdd(pull, offset, distance);
  }
  for (let i = 0; i < missing; i++) {
    const line = precision + vectorBytes * memberAt(gaps, i);
    Two.setEntry(work, i, inline.always(dot(line, offsets, size)));
  }
  const explained = inline.always(inverseForm(factor, size, missing, work));
  return f64x2.pmax(f64x2.sub(distance, explained), Two.of(0));
}

export function addBlock(
  scores: i32,
  rows: i32,
  stride: i32,
  points: i32,
  step: i32,
  patterns: i32,
  groups: i32,
  peakShare: f64,
  size: i32,
  scratch: i32,
): void {
  const vectorBytes = (<usize>size) << 4;
  const matrixBytes = vectorBytes * size;
  const distances = addressOf(scratch);
  const logDeterminants = distances + addressOf(2 * step);
  const work = logDeterminants + addressOf(2 * step);
  const factor = work + 4 * vectorBytes;
  const stepBytes = addressOf(step);
  for (let group = 0, location = addressOf(groups); group < stride; group += 2) {
    const shape = location + vectorBytes;
    const wholeFactor = shape + matrixBytes;
    const precision = wholeFactor + matrixBytes;
    const constants = precision + matrixBytes;
    let logDeterminant = Two.of(0);
    for (let row = 0, measured = 0; row < rows; row++) {
      const values = addressOf(points + row);
      const pattern = inline.always(patternOf(patterns, size, row));
      const observed = load<i32>(pattern);
      const isNew = load<i32>(pattern, 4) != 0;
      const members = pattern + 8;
      const missing = size - observed;
      if (missing == 0) {
        logDeterminant = Two.entry(constants, size + 1);
        // Those of the next three rows that have gaps get their distances afresh.
        if (row >= measured) {
          measureFour(values, stepBytes, location, wholeFactor, size, work, distances + 16 * row);
          measured = row + 4;
        }
      } else if (observed <= missing + 1) {
        if (isNew) logDeterminant = factorize(shape, size, members, observed, factor, work);
        for (let i = 0; i < observed; i++) {
          const member = memberAt(members, i);
          Two.setEntry(
            work,
            i,
            f64x2.sub(Two.at(values + stepBytes * member), Two.entry(location, member)),
          );
        }
        Two.setEntry(distances, row, inline.always(inverseForm(factor, size, observed, work)));
      } else {
        const gaps = members + ((<usize>observed) << 2);
        if (isNew) {
          const ofGaps = factorize(precision, size, gaps, missing, factor, work);
          logDeterminant = f64x2.add(Two.entry(constants, size + 1), ofGaps);
        }
        Two.setEntry(
          distances,
          row,
          measureAroundGaps(
            values,
            stepBytes,
            location,
            precision,
            size,
            gaps,
            missing,
            factor,
            work,
          ),
        );
      }
      Two.setEntry(logDeterminants, row, logDeterminant);
    }

    const degrees = Two.entry(constants, size);
    const logSlopes = addressOf(points + size * step);
    for (let row = 0; row < rows; row++) {
      const observed = load<i32>(inline.always(patternOf(patterns, size, row)));
      if (observed == 0) continue;
      const constant = f64x2.add(Two.entry(constants, observed - 1), Two.at(logSlopes + 8 * row));
      const fall = f64x2.mul(
        f64x2.add(degrees, Two.of(<f64>observed)),
        Two.log(f64x2.add(Two.entry(distances, row), Two.one())),
      );
      const peak = Two.less(constant, Two.entry(logDeterminants, row), Two.half());
      const to = addressOf(scores + row * stride + group);
      const total = Two.multiplyAdd(peak, Two.of(peakShare), v128.load(to));
      v128.store(to, Two.less(total, fall, Two.half()));
    }
    location += pairBytesOf(size);
  }
}
