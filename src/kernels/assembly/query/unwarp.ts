import { addressOf, Two } from "./two";
import { EDGE, HIGH, LOW, ORIGIN, Shape, UNIT, VALUE_FINDER } from "./shape";
import { placeOf } from "./stream";

/** The rows that go through the passes together. */
const RUN = 128;
const VALUES = memory.data(8 * RUN, 16);
const PIECES = memory.data(8 * RUN, 16);

/** The distance d > 0 from a bound for which d − edge² / d = y. */
function distanceFromBound(y: v128, edge: v128): v128 {
  const square = f64x2.mul(edge, edge);
  const half = f64x2.mul(y, Two.half());
  const far = f64x2.add(f64x2.abs(half), f64x2.sqrt(Two.multiplyAdd(half, half, square)));
  const isFar = f64x2.gt(y, Two.of(0));
  return i64x2.all_true(isFar) ? far : v128.bitselect(far, f64x2.div(square, far), isFar);
}

/** The same, with another bound at `width`. A lane that has settled stays as it is. */
function distanceFromNearerBound(y: v128, edge: v128, width: v128): v128 {
  const pull = f64x2.div(f64x2.mul(f64x2.add(edge, edge), edge), width);
  let distance = distanceFromBound(f64x2.sub(y, pull), edge);
  let isMoving = f64x2.gt(distance, Two.of(0));
  while (v128.any_true(isMoving)) {
    const near = f64x2.div(edge, distance);
    const far = f64x2.div(edge, f64x2.sub(width, distance));
    const miss = Two.multiplyAdd(edge, f64x2.sub(near, far), f64x2.sub(y, distance));
    const slope = Two.multiplyAdd(near, near, Two.multiplyAdd(far, far, Two.of(1)));
    const step = v128.and(f64x2.div(miss, slope), isMoving);
    distance = f64x2.add(distance, step);
    isMoving = f64x2.gt(step, f64x2.mul(distance, Two.of(1e-8)));
  }
  return distance;
}

export function unwarpColumn(
  rows: i32,
  count: i32,
  points: i32,
  step: i32,
  shape: i32,
  outputs: i32,
): void {
  for (let first = 0; first < count; first += RUN) {
    const length = min(count - first, RUN);
    const bytes = addressOf(length);
    unbendRun(addressOf(points + first * step), addressOf(step), length, addressOf(shape));
    closeRun(bytes, addressOf(shape));
    for (let i = 0; i < length; i++) {
      const place = inline.always(placeOf(rows, first + i));
      store<f64>(addressOf(outputs) + place, load<f64>(VALUES + addressOf(i)));
    }
  }
}

/** In short passes, because the processor overlaps more of their iterations. */
function unbendRun(points: usize, step: usize, count: i32, shape: usize): void {
  const finder = shape + VALUE_FINDER;
  const bytes = addressOf((count + 1) & ~1);
  for (let at: usize = 0, from = points; at < bytes; at += 16, from += 2 * step) {
    const z = Two.gather(from, from + step);
    v128.store(VALUES + at, z);
    v128.store(PIECES + at, Shape.bucketsOf(finder, z));
  }
  for (let at: usize = 0; at < bytes; at += 8)
    store<usize>(
      PIECES + at,
      Shape.pieceOf(finder, load<i32>(PIECES + at), load<f64>(VALUES + at), 8),
    );
  for (let at: usize = 0; at < bytes; at += 16) {
    const a = load<usize>(PIECES + at);
    const b = load<usize>(PIECES + at, 8);
    v128.store(VALUES + at, Shape.unbend(shape, v128.load(VALUES + at), a, b));
  }
}

/** Undoes the first two stages of the warp. */
function closeRun(bytes: usize, shape: usize): void {
  const origin = load<f64>(shape, ORIGIN);
  const unit = load<f64>(shape, UNIT);
  const low = load<f64>(shape, LOW);
  const high = load<f64>(shape, HIGH);
  const edge = Two.at(shape + EDGE);
  const end = VALUES + bytes;
  if (low == -Infinity && high == Infinity) {
    for (let at = VALUES; at < end; at += 16)
      v128.store(at, Two.finite(Two.multiplyAdd(v128.load(at), Two.of(unit), Two.of(origin))));
  } else if (low == -Infinity || high == Infinity) {
    const bound = high == Infinity ? low : high;
    const inward = Two.of(high == Infinity ? 1 : -1);
    const start = Two.of((bound - origin) / unit);
    const step = f64x2.mul(inward, Two.of(unit));
    for (let at = VALUES; at < end; at += 16) {
      const y = f64x2.mul(f64x2.sub(v128.load(at), start), inward);
      const distance = inline.always(distanceFromBound(y, edge));
      v128.store(at, Two.finite(Two.multiplyAdd(distance, step, Two.of(bound))));
    }
  } else {
    for (let at = VALUES; at < end; at += 16) {
      const fromLow = f64x2.sub(v128.load(at), Two.of((low - origin) / unit));
      const fromHigh = f64x2.sub(Two.of((high - origin) / unit), v128.load(at));
      const nearer = f64x2.pmin(fromLow, fromHigh);
      const distance = distanceFromNearerBound(nearer, edge, Two.of((high - low) / unit));
      const gap = f64x2.mul(distance, Two.of(unit));
      const isLow = f64x2.lt(fromLow, fromHigh);
      v128.store(
        at,
        v128.bitselect(f64x2.add(Two.of(low), gap), f64x2.sub(Two.of(high), gap), isLow),
      );
    }
  }
}
