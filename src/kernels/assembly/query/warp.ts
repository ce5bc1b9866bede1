import { addressOf, FARTHEST, Two } from "./lanes";
import { evaluatePair, sumStudents } from "./mixture";
import { HIGH, HIGH_STAND_IN, LOW, LOW_STAND_IN, Shape } from "./shape";

const SLOPES = memory.data(16, 16);

export function warpColumn(cells: i32, rows: i32, step: i32, logSlopes: i32, shape: i32): void {
  const header = addressOf(shape);
  const toTotal = addressOf(logSlopes - cells);
  for (let row = 0; row < rows; row += 2) {
    // An odd last row takes both lanes.
    const a = addressOf(cells + row * step);
    const b = addressOf(cells + min(row + 1, rows - 1) * step);
    let x = Two.gather(a, b);
    const isObserved = f64x2.eq(x, x);
    x = v128.bitselect(Two.at(header + LOW_STAND_IN), x, f64x2.le(x, Two.at(header + LOW)));
    x = v128.bitselect(Two.at(header + HIGH_STAND_IN), x, f64x2.ge(x, Two.at(header + HIGH)));
    Two.scatter(a, b, v128.bitselect(Shape.warp(header, x, SLOPES), x, isObserved));
    const logSlope = v128.and(Two.log(v128.load(SLOPES)), isObserved);
    const totals = f64x2.add(Two.gather(a + toTotal, b + toTotal), logSlope);
    Two.scatter(a + toTotal, b + toTotal, totals);
  }
}

/** The warped value and the slope. A value beyond the bounds lies farthest out, with a slope of 0. */
function warpAnywhere(shape: usize, value: f64): v128 {
  if (value <= load<f64>(shape, LOW)) return f64x2(-FARTHEST, 0);
  if (value >= load<f64>(shape, HIGH)) return f64x2(FARTHEST, 0);
  const points = Shape.warp(shape, Two.of(value), SLOPES);
  return v128.load64_lane(SLOPES, points, 1);
}

export function sumWarpedStudents(
  terms: i32,
  count: i32,
  value: f64,
  outputs: i32,
  shape: i32,
): void {
  const warped = warpAnywhere(addressOf(shape), value);
  sumStudents(terms, count, f64x2.extract_lane(warped, 0), outputs);
  v128.store(addressOf(outputs), warped, 16);
}

export function eachWarpedStudent(
  terms: i32,
  count: i32,
  value: f64,
  outputs: i32,
  shapes: i32,
): void {
  // All the warps come first, so that the processor can overlap the long chains that follow.
  for (let term = 0; term < count; term++) {
    const shape = addressOf(load<i32>(addressOf(shapes) + 4 * term));
    v128.store(addressOf(outputs + 2 * term), warpAnywhere(shape, value));
  }
  for (let term = 0; term < count; term += 2) {
    const into = addressOf(outputs + 2 * term);
    const points = f64x2(load<f64>(into), load<f64>(into, 16));
    const slopes = f64x2(load<f64>(into, 8), load<f64>(into, 24));
    inline.always(evaluatePair(addressOf(terms + 5 * term), points, into));
    v128.store(into, f64x2.mul(v128.load(into, 16), slopes), 16);
  }
}
