import { addressOf, Two } from "./lanes";
import { EDGE, HIGH, LOW, ORIGIN, Shape, UNIT } from "./shape";
import { placeOf } from "./stream";

/** The distance d > 0 from a bound for which d − edge² / d = y. */
function distanceFromBound(y: v128, edge: v128): v128 {
  const square = f64x2.mul(edge, edge);
  const root = f64x2.sqrt(Two.multiplyAdd(y, y, f64x2.mul(square, Two.of(4))));
  const far = f64x2.mul(f64x2.add(f64x2.abs(y), root), Two.of(0.5));
  return v128.bitselect(far, f64x2.div(square, far), f64x2.gt(y, Two.of(0)));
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
  const header = addressOf(shape);
  // Two short passes, because the processor overlaps more of their iterations.
  for (let i = 0; i < count; i += 2) {
    const a = addressOf(points + i * step);
    const b = addressOf(points + min(i + 1, count - 1) * step);
    Two.scatter(a, b, Shape.unbend(header, Two.gather(a, b)));
  }
  const origin = load<f64>(header, ORIGIN);
  const unit = load<f64>(header, UNIT);
  const low = load<f64>(header, LOW);
  const high = load<f64>(header, HIGH);
  const start = Two.of((low - origin) / unit);
  const end = Two.of((high - origin) / unit);
  const width = (high - low) / unit;
  for (let i = 0; i < count; i += 2) {
    const next = min(i + 1, count - 1);
    const y = Two.gather(addressOf(points + i * step), addressOf(points + next * step));
    let x: v128;
    if (low == -Infinity && high == Infinity) {
      x = Two.multiplyAdd(y, Two.of(unit), Two.of(origin));
    } else {
      const fromLow = f64x2.sub(y, start);
      const fromHigh = f64x2.sub(end, y);
      const nearer = f64x2.pmin(fromLow, fromHigh);
      const edge = Two.at(header + EDGE);
      const distance =
        width == Infinity
          ? inline.always(distanceFromBound(nearer, edge))
          : distanceFromNearerBound(nearer, edge, Two.of(width));
      const gap = f64x2.mul(distance, Two.of(unit));
      x = v128.bitselect(
        f64x2.add(Two.of(low), gap),
        f64x2.sub(Two.of(high), gap),
        f64x2.lt(fromLow, fromHigh),
      );
    }
    Two.scatter(
      addressOf(outputs) + inline.always(placeOf(rows, i)),
      addressOf(outputs) + inline.always(placeOf(rows, next)),
      Two.within(x, f64.MAX_VALUE),
    );
  }
}
