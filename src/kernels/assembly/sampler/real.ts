// nich. The prior is f64: mu, kappa, nu × sigmasq, nu.
// Wide lanes: count, posterior mean, posterior scale (nu × sigmasq).
// Narrow lanes: mean, tightness, constant, power. A cell scores
//   constant − power × log(1 + tightness (x − mean)²), or drawn, constant − tightness (x − mean)².
import { Quad } from "../shared/vector-math";
import { Lanes, SCORE } from "./lanes";

/** A change of 0 only derives the narrow lanes from the wide ones. */
export function updateReals(terms: usize, count: i32, row: i32, slot: i32, change: i32): void {
  const narrowStride = Lanes.capacity << 2;
  const wideStride = Lanes.capacity << 3;
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const x = change == 0 ? 0 : load<f64>(term.cells + (row << 3));
    if (isNaN(x)) continue;
    const wide = Lanes.wide(term.wideLane, slot);
    const rows = load<f64>(wide) + change;
    const kappa = load<f64>(term.prior, 8) + rows;
    let mean = load<f64>(term.prior);
    let scale = load<f64>(term.prior, 16);
    if (rows > 0) {
      const before = load<f64>(wide + wideStride);
      mean = before + (change * (x - before)) / kappa;
      const changed = load<f64>(wide + 2 * wideStride) + change * (x - before) * (x - mean);
      if (changed > scale) scale = changed;
    }
    store<f64>(wide, rows);
    store<f64>(wide + wideStride, mean);
    store<f64>(wide + 2 * wideStride, scale);

    // (Γ(h + ½) / Γ(h))² by its asymptotic series, once h has been raised past 4.
    const half = (load<f64>(term.prior, 24) + rows) * 0.5;
    let raised = half;
    let lowering = 1.0;
    for (; raised < 4; raised++) lowering *= raised / (raised + 0.5);
    const inverse = 1 / raised;
    const series =
      raised - 0.25 + inverse * (1.0 / 32 + inverse * (1.0 / 128 - inverse * (5.0 / 2048)));
    const tightness = kappa / ((kappa + 1) * scale);
    const squaredPeak = series * lowering * lowering * tightness * (1 / Math.PI);
    const narrow = Lanes.narrow(term.narrowLane, slot);
    store<f32>(narrow, <f32>mean);
    store<f32>(narrow + narrowStride, <f32>tightness);
    store<f32>(
      narrow + 2 * narrowStride,
      0.5 * f32x4.extract_lane(Quad.log(f32x4.splat(<f32>squaredPeak)), 0),
    );
    store<f32>(narrow + 3 * narrowStride, <f32>(half + 0.5));
  }
}

export function scoreReals(terms: usize, count: i32, row: i32): void {
  const stride = Lanes.capacity << 2;
  const stop = Lanes.width << 2;
  const scores = Lanes.narrow(SCORE, 0);
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const cell = load<f64>(term.cells + (row << 3));
    if (isNaN(cell)) continue;
    const x = f32x4.splat(<f32>cell);
    const means = Lanes.narrow(term.narrowLane, 0);
    const tightnesses = means + stride;
    const constants = tightnesses + stride;
    const powers = constants + stride;
    const drawn = Lanes.drawn;
    for (let at = 0; at < stop; at += 16) {
      const offset = f32x4.sub(x, v128.load(means + at));
      let penalty = f32x4.mul(f32x4.mul(offset, offset), v128.load(tightnesses + at));
      if (!drawn) penalty = f32x4.mul(Quad.log1p(penalty), v128.load(powers + at));
      v128.store(
        scores + at,
        f32x4.add(v128.load(scores + at), f32x4.sub(v128.load(constants + at), penalty)),
      );
    }
  }
}
