// gp, in f64 throughout, since counts can be huge. With shape = alpha + sum, a cell scores
//   constant + slope x − log x! + log Γ(shape + x) − log Γ(shape), and drawn, the first three terms.
import { log, logGamma, Pair, Quad } from "../shared/vector-math";
import { Lanes } from "./lanes";
import { CountPriorField, CountWide, KindNarrow } from "./layout";

/** Up to this count, the ratio of gamma functions is quicker as a product. */
const SMALL_COUNT = 12;

/** A change of 0 only derives the slope and constant from the count and sum. */
export function updateCounts(terms: usize, count: i32, row: i32, slot: i32, change: i32): void {
  const stride = Lanes.capacity << 3;
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const x = change == 0 ? 0 : load<f64>(term.cells + (row << 3));
    if (isNaN(x)) continue;
    const wide = Lanes.wide(term.wideLane, slot);
    const rows = load<f64>(wide) + change;
    const sum = rows > 0 ? max(0.0, load<f64>(wide + CountWide.Sum * stride) + change * x) : 0;
    const shape = load<f64>(term.prior + 8 * CountPriorField.Alpha) + sum;
    const rate = load<f64>(term.prior + 8 * CountPriorField.InvBeta) + rows;
    store<f64>(wide, rows);
    store<f64>(wide + CountWide.Sum * stride, sum);
    store<f64>(wide + CountWide.Slope * stride, -log(rate + 1));
    store<f64>(wide + CountWide.Constant * stride, -shape * Math.log1p(1 / rate));
    store<f64>(wide + CountWide.LogGammaShape * stride, logGamma(shape));
  }
}

export function scoreCounts(terms: usize, count: i32, row: i32): void {
  const stride = Lanes.capacity << 3;
  const scores = Lanes.narrow(KindNarrow.Score, 0);
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const cell = load<f64>(term.cells + (row << 3));
    if (isNaN(cell)) continue;
    const x = f64x2.splat(cell);
    const logFactorial = f64x2.splat(logGamma(cell + 1));
    const alpha = v128.load64_splat(term.prior);
    const sums = Lanes.wide(term.wideLane + CountWide.Sum, 0);
    const drawn = Lanes.drawn;
    for (let at = 0, stop = Lanes.width << 3; at < stop; at += 32) {
      const slopes = sums + (CountWide.Slope - CountWide.Sum) * stride + at;
      const constants = slopes + (CountWide.Constant - CountWide.Slope) * stride;
      const logGammas = slopes + (CountWide.LogGammaShape - CountWide.Slope) * stride;
      let low = f64x2.add(v128.load(constants), f64x2.mul(v128.load(slopes), x));
      let high = f64x2.add(v128.load(constants, 16), f64x2.mul(v128.load(slopes, 16), x));
      if (!drawn && cell > 0) {
        let shapeLow = f64x2.add(v128.load(sums + at), alpha);
        let shapeHigh = f64x2.add(v128.load(sums + at, 16), alpha);
        if (cell > SMALL_COUNT) {
          low = f64x2.add(
            low,
            f64x2.sub(Pair.stirling(f64x2.add(shapeLow, x)), v128.load(logGammas)),
          );
          high = f64x2.add(
            high,
            f64x2.sub(Pair.stirling(f64x2.add(shapeHigh, x)), v128.load(logGammas, 16)),
          );
        } else {
          let productLow = shapeLow;
          let productHigh = shapeHigh;
          for (let factor = 1; factor < <i32>cell; factor++) {
            productLow = f64x2.mul(productLow, (shapeLow = f64x2.add(shapeLow, f64x2.splat(1))));
            productHigh = f64x2.mul(
              productHigh,
              (shapeHigh = f64x2.add(shapeHigh, f64x2.splat(1))),
            );
          }
          low = f64x2.add(low, Pair.log(productLow));
          high = f64x2.add(high, Pair.log(productHigh));
        }
      }
      const score = Quad.fromPairs(f64x2.sub(low, logFactorial), f64x2.sub(high, logFactorial));
      v128.store(scores + (at >> 1), f32x4.add(v128.load(scores + (at >> 1)), score));
    }
  }
}
