// nich. A cell scores
//   constant − power × log(1 + tightness (x − mean)²),
// or drawn, constant − (tightness (x − mean))², with the constant in the base lane already.
import { Quad } from "../shared/vector-math";
import { Lanes } from "./lanes";
import { KindNarrow, RealNarrow, RealPriorField, RealWide } from "./layout";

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
    const kappa = load<f64>(term.prior + 8 * RealPriorField.Kappa) + rows;
    let mean = load<f64>(term.prior + 8 * RealPriorField.Mu);
    let scale = load<f64>(term.prior + 8 * RealPriorField.Scale);
    if (rows > 0) {
      const before = load<f64>(wide + RealWide.Mean * wideStride);
      mean = before + (change * (x - before)) / kappa;
      const changed =
        load<f64>(wide + RealWide.Scale * wideStride) + change * (x - before) * (x - mean);
      if (changed > scale) scale = changed;
    }
    store<f64>(wide, rows);
    store<f64>(wide + RealWide.Mean * wideStride, mean);
    store<f64>(wide + RealWide.Scale * wideStride, scale);

    // (Γ(h + ½) / Γ(h))² by its asymptotic series, once h has been raised past 4.
    const half = (load<f64>(term.prior + 8 * RealPriorField.Nu) + rows) * 0.5;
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
    store<f32>(narrow + RealNarrow.Tightness * narrowStride, <f32>tightness);
    store<f32>(
      narrow + RealNarrow.Constant * narrowStride,
      0.5 * f32x4.extract_lane(Quad.log(f32x4.splat(<f32>squaredPeak)), 0),
    );
    store<f32>(narrow + RealNarrow.Power * narrowStride, <f32>(half + 0.5));
  }
}

export function scoreReals(terms: usize, count: i32, row: i32): void {
  const stride = Lanes.capacity << 2;
  const stop = Lanes.width << 2;
  const scores = Lanes.narrow(KindNarrow.Score, 0);
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const cell = load<f64>(term.cells + (row << 3));
    if (isNaN(cell)) continue;
    const x = f32x4.splat(<f32>cell);
    const means = Lanes.narrow(term.narrowLane, 0);
    const tightnesses = means + RealNarrow.Tightness * stride;
    const constants = means + RealNarrow.Constant * stride;
    const powers = means + RealNarrow.Power * stride;
    for (let at = 0; at < stop; at += 16) {
      const offset = f32x4.sub(x, v128.load(means + at));
      const square = f32x4.mul(f32x4.mul(offset, offset), v128.load(tightnesses + at));
      const sum = f32x4.add(v128.load(scores + at), v128.load(constants + at));
      v128.store(
        scores + at,
        f32x4.sub(sum, f32x4.mul(Quad.log1p(square), v128.load(powers + at))),
      );
    }
  }
}

class Drawn {
  /** Takes four slots' squared and scaled offsets off their scores. */
  @inline
  static penalize(scores: v128, x: v128, means: usize, stride: i32): v128 {
    const offset = f32x4.mul(
      f32x4.sub(x, v128.load(means)),
      v128.load(means + RealNarrow.Tightness * stride),
    );
    return f32x4.sub(scores, f32x4.mul(offset, offset));
  }
}

/** Sixteen slots' scores stay in registers while the cells pass. */
export function scoreDrawnReals(terms: usize, count: i32, row: i32, cells: usize): void {
  const stride = Lanes.capacity << 2;
  const stop = Lanes.width << 2;
  const scores = Lanes.narrow(KindNarrow.Score, 0);
  let end = cells;
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const cell = load<f64>(term.cells + (row << 3));
    const means = Lanes.narrow(term.narrowLane, 0);
    if (isNaN(cell)) {
      for (let at = 0, constants = means + RealNarrow.Constant * stride; at < stop; at += 16)
        v128.store(scores + at, f32x4.sub(v128.load(scores + at), v128.load(constants + at)));
      continue;
    }
    store<f32>(end, <f32>cell);
    store<usize>(end, means, 4);
    end += 8;
  }
  for (let at = 0; at < stop; at += 64) {
    let a = v128.load(scores + at);
    let b = v128.load(scores + at, 16);
    let c = v128.load(scores + at, 32);
    let d = v128.load(scores + at, 48);
    for (let next = cells; next < end; next += 8) {
      const x = v128.load32_splat(next);
      const means = load<usize>(next, 4) + at;
      a = Drawn.penalize(a, x, means, stride);
      b = Drawn.penalize(b, x, means + 16, stride);
      c = Drawn.penalize(c, x, means + 32, stride);
      d = Drawn.penalize(d, x, means + 48, stride);
    }
    v128.store(scores + at, a);
    v128.store(scores + at, b, 16);
    v128.store(scores + at, c, 32);
    v128.store(scores + at, d, 48);
  }
}
