import { addressOf, Two } from "./lanes";
import { evaluatePair, sumStudents } from "./mixture";

/** Warped values are held within this, so that their squares stay finite. */
const FARTHEST: f64 = 1e100;

/** The warped value and the slope of an x within the bounds, as src/model/warp.ts defines them. */
function warp(shape: usize, x: f64): v128 {
  const origin = load<f64>(shape);
  const unit = load<f64>(shape, 8);
  const edge = load<f64>(shape, 32);
  const knotCount = <i32>load<f64>(shape, 56);
  const knots = shape + 64;
  const inverseUnit = 1 / unit;
  const gaps = f64x2(x - load<f64>(shape, 16), load<f64>(shape, 24) - x);
  const pulls = f64x2.div(Two.of(edge * unit), gaps);
  const fromLow = f64x2.extract_lane(pulls, 0);
  const fromHigh = f64x2.extract_lane(pulls, 1);
  const y = (x - origin) * inverseUnit + edge * (fromHigh - fromLow);
  let slope = (1 + fromLow * fromLow + fromHigh * fromHigh) * inverseUnit;

  // A binary search for the last knot up to y, with no branches to mispredict.
  let knot = knots;
  for (let left = knotCount; left > 1; left -= left >> 1) {
    const middle = knot + 24 * (left >> 1);
    knot = select<usize>(middle, knot, load<f64>(middle) <= y);
  }
  const offset = y - load<f64>(knot);
  const before = load<f64>(knot, 16);
  let point = load<f64>(knot, 8);
  if (offset < 0 || knot == knots + 24 * (knotCount - 1)) {
    point += before * offset;
    slope *= before;
  } else {
    const rise = load<f64>(knot, 32) - point;
    const after = load<f64>(knot, 40);
    const ratios = f64x2.div(f64x2(rise, offset), Two.of(load<f64>(knot, 24) - load<f64>(knot)));
    const secant = f64x2.extract_lane(ratios, 0);
    const t = f64x2.extract_lane(ratios, 1);
    const rest = 1 - t;
    const damping = 1 / (secant + (before + after - 2 * secant) * t * rest);
    point += rise * (secant * t + before * rest) * t * damping;
    const blend = after * t * t + 2 * secant * t * rest + before * rest * rest;
    slope *= secant * secant * damping * damping * blend;
  }
  const held = abs(point) < FARTHEST ? point : copysign(FARTHEST, point);
  return f64x2(held, slope < f64.MAX_VALUE ? slope : f64.MAX_VALUE);
}

export function warpColumn(cells: i32, rows: i32, step: i32, logSlopes: i32, shape: i32): void {
  const header = addressOf(shape);
  for (let row = 0; row < rows; row++) {
    const cell = addressOf(cells + row * step);
    let x = load<f64>(cell);
    if (isNaN(x)) continue;
    if (x <= load<f64>(header, 16)) x = load<f64>(header, 40);
    else if (x >= load<f64>(header, 24)) x = load<f64>(header, 48);
    const warped = inline.always(warp(header, x));
    store<f64>(cell, f64x2.extract_lane(warped, 0));
    const total = addressOf(logSlopes + row * step);
    store<f64>(total, load<f64>(total) + f64x2.extract_lane(Two.log(warped), 1));
  }
}

/** As `warp`, for any value: one beyond the bounds lies farthest out, where the slope is 0. */
function warpAnywhere(shape: usize, value: f64): v128 {
  if (value > load<f64>(shape, 16) && value < load<f64>(shape, 24)) return warp(shape, value);
  return f64x2(value <= load<f64>(shape, 16) ? -FARTHEST : FARTHEST, 0);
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
