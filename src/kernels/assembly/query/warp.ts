import { addressOf, Two } from "./lanes";

/** Warped values are held within this, so that their squares stay finite. */
const FARTHEST: f64 = 1e100;

/** The same map as `warp` and `warpSlope` in src/model/warp.ts. */
export function warpColumn(cells: i32, rows: i32, step: i32, logSlopes: i32, shape: i32): void {
  const header = addressOf(shape);
  const origin = load<f64>(header);
  const inverseUnit = 1 / load<f64>(header, 8);
  const low = load<f64>(header, 16);
  const high = load<f64>(header, 24);
  const edge = load<f64>(header, 32);
  const reach = Two.of(edge * load<f64>(header, 8));
  const knotCount = <i32>load<f64>(header, 56);
  const knots = header + 64;
  for (let row = 0; row < rows; row++) {
    const cell = addressOf(cells + row * step);
    let x = load<f64>(cell);
    if (isNaN(x)) continue;
    if (x <= low) x = load<f64>(header, 40);
    else if (x >= high) x = load<f64>(header, 48);
    const pulls = f64x2.div(reach, f64x2(x - low, high - x));
    const fromLow = f64x2.extract_lane(pulls, 0);
    const fromHigh = f64x2.extract_lane(pulls, 1);
    const y = (x - origin) * inverseUnit + edge * (fromHigh - fromLow);
    let slope = (1 + fromLow * fromLow + fromHigh * fromHigh) * inverseUnit;

    // Counting has no branches to mispredict, and knots are few.
    let passed = 0;
    for (let i = 0; i < knotCount; i++) passed += <i32>(load<f64>(knots + 24 * i) <= y);
    const knot = knots + 24 * max(passed - 1, 0);
    const offset = y - load<f64>(knot);
    const before = load<f64>(knot, 16);
    let point = load<f64>(knot, 8);
    if (passed == 0 || passed == knotCount) {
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
    store<f64>(cell, abs(point) < FARTHEST ? point : copysign(FARTHEST, point));
    const total = addressOf(logSlopes + row * step);
    const logSlope = Two.log(f64x2.pmin(Two.of(slope), Two.of(f64.MAX_VALUE)));
    store<f64>(total, load<f64>(total) + f64x2.extract_lane(logSlope, 0));
  }
}
