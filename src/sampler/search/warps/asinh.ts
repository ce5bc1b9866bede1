import { float64s } from "../../../model/pool.js";
import type { Random } from "../../../model/random.js";
import { straightWarp, warp, type WarpShape } from "../../../model/warp.js";
import { TUNING } from "../../tuning.js";
import type { RealProfile } from "./profile.js";
import { linearWarp, withTails } from "./tails.js";

/**
 * The family from which warps are chosen: asinh((y − centre) / width), where y is the standardised
 * value with its bounds sent to infinity, as in `WarpShape`. A great width makes it straight, and a
 * small one a logarithm.
 */
export interface Asinh {
  centre: number;
  width: number;
  edge: number;
}

/** An asinh this wide is linear over the data. */
const LINEAR_WIDTH = 1e6;
const NARROWEST = 1e-6;
const WIDEST_EDGE = 2;

/** Small enough, for the gap between the data and the nearer bound, that it hardly moves the data. */
function leastEdge({ support, quantiles, unit }: RealProfile): number {
  const gap = Math.min(quantiles[0] - support.low, support.high - quantiles[quantiles.length - 1]);
  return Number.isFinite(gap) ? 0.1 * Math.min(gap / unit, Math.sqrt(gap / unit)) : 0;
}

export function straightAsinh(profile: RealProfile): Asinh {
  return { centre: 0, width: LINEAR_WIDTH, edge: leastEdge(profile) };
}

/** Exactly log(x − bound) under a lower bound alone, since asinh((u − e²/u) / 2e) = log(u / e). */
export function logarithmicAsinh(profile: RealProfile): Asinh {
  const { support, quantiles, origin, unit } = profile;
  const edge = leastEdge(profile);
  const zero = Number.isFinite(support.low) ? support.low : quantiles[0];
  return { centre: (zero - origin) / unit, width: Math.max(2 * edge, NARROWEST), edge };
}

/** The quantiles, standardised and with their bounds sent to infinity. */
function unboundedQuantiles(
  { origin, unit, support, quantiles }: RealProfile,
  edge: number,
): Float64Array {
  const linear = straightWarp(origin, unit, support, edge);
  const unbounded = float64s(quantiles.length);
  for (let rank = 0; rank < unbounded.length; rank++)
    unbounded[rank] = warp(linear, quantiles[rank]);
  return unbounded;
}

/** An asinh that is sharp at one value would give that value alone a spike of density, so it is widened. */
function widthOf(profile: RealProfile, unbounded: Float64Array, { centre, width }: Asinh): number {
  if (centre === (profile.support.low - profile.origin) / profile.unit) return width;
  const above = unbounded.findLastIndex((y) => y < centre) + 1;
  const near = unbounded.slice(Math.max(0, above - 4), above + 4);
  const [nearest, , , fourth = 0] = near.map((y) => Math.abs(y - centre)).sort();
  return Math.max(width, Math.sqrt(Math.max(0, (0.1 * fourth) ** 2 - nearest ** 2)));
}

/** The spline that follows an asinh across the data, scaled to give them a mean of 0 and a variance of 1. */
export function asinhWarp(profile: RealProfile, asinh: Asinh): WarpShape {
  const { centre, edge } = asinh;
  const { origin, unit, support, quantiles } = profile;
  const linear = straightWarp(origin, unit, support, edge);
  const warped = unboundedQuantiles(profile, edge);
  const width = widthOf(profile, warped, asinh);
  for (let rank = 0; rank < warped.length; rank++)
    warped[rank] = Math.asinh((warped[rank] - centre) / width);
  const first = warped[0];
  const span = warped[warped.length - 1] - first;
  if (!(span > 1e-7 * Math.abs(first)) || quantiles.length < TUNING.warps.fewestRows)
    return linearWarp(profile, edge);
  const mean = warped.reduce((sum, t) => sum + t, 0) / warped.length;
  const deviation = Math.sqrt(warped.reduce((sum, t) => sum + (t - mean) ** 2, 0) / warped.length);
  const pieces = Math.min(Math.max(Math.ceil(span / TUNING.warps.knotSpacing.asinh), 4), 96);
  const steps = new Float64Array(pieces + 1).map((_, knot) => first + (span * knot) / pieces);
  return withTails(
    {
      ...linear,
      knots: steps.map((t) => centre + width * Math.sinh(t)),
      values: steps.map((t) => (t - mean) / deviation),
      slopes: steps.map((t) => 1 / (width * Math.cosh(t) * deviation)),
    },
    profile,
  );
}

/** The mean log density of the values when their warped form is one Gaussian, up to a constant. */
function gaussianFit(profile: RealProfile, unbounded: Float64Array, asinh: Asinh): number {
  const width = widthOf(profile, unbounded, asinh);
  const count = unbounded.length - 2;
  const first = Math.asinh((unbounded[1] - asinh.centre) / width);
  let [sum, squares, logSlopes] = [0, 0, 0];
  for (let rank = 1; rank <= count; rank++) {
    const offset = unbounded[rank] - asinh.centre;
    const z = Math.asinh(offset / width) - first;
    sum += z;
    squares += z * z;
    logSlopes -= 0.5 * Math.log(offset * offset + width * width);
  }
  return logSlopes / count - 0.5 * Math.log(squares / count - (sum / count) ** 2);
}

/** The asinh, of a few, under which the values taken alone look most Gaussian. */
export function mostGaussianAsinh(profile: RealProfile): Asinh {
  const { quantiles, origin, unit } = profile;
  const straight = straightAsinh(profile);
  const candidates = [logarithmicAsinh(profile)];
  for (const x of [quantiles[1], origin, quantiles[quantiles.length - 2]]) {
    for (const width of [2, 0.4, 0.05, 0.003])
      candidates.push({ ...straight, centre: (x - origin) / unit, width });
  }
  let best = straight;
  // The candidates share their edge.
  const unbounded = unboundedQuantiles(profile, straight.edge);
  let bestFit = gaussianFit(profile, unbounded, straight) + 3 / quantiles.length;
  for (const candidate of candidates) {
    const fit = gaussianFit(profile, unbounded, candidate);
    if (fit > bestFit && fit < Infinity) [best, bestFit] = [candidate, fit];
  }
  return best;
}

/** A neighbour of an asinh to try, or now and then a fresh start. */
export function proposeAsinh(profile: RealProfile, asinh: Asinh, random: Random): Asinh {
  const { quantiles, origin, unit } = profile;
  const choice = random.uniform();
  if (asinh.width >= LINEAR_WIDTH || choice < 0.15) {
    if (random.uniform() < 0.25) return logarithmicAsinh(profile);
    const rank = random.uniform() < 0.4 ? 0 : random.below(quantiles.length);
    return {
      ...asinh,
      centre: (quantiles[rank] - origin) / unit,
      width: 4 * Math.exp(-5 * random.uniform() ** 2),
    };
  }
  if (choice < 0.2) return straightAsinh(profile);
  if (choice < 0.3 && asinh.edge > 0) {
    return {
      ...asinh,
      edge: Math.max(
        leastEdge(profile),
        Math.min(asinh.edge * Math.exp(2 * random.normal()), WIDEST_EDGE),
      ),
    };
  }
  const stride = Math.exp(random.normal() - 0.7);
  const reach = Math.hypot(asinh.width, Math.max(0, (quantiles[0] - origin) / unit - asinh.centre));
  const width = Math.max(
    NARROWEST,
    Math.max(asinh.width, 0.2 * reach) * Math.exp(stride * random.normal()),
  );
  return { ...asinh, centre: asinh.centre + 0.5 * stride * reach * random.normal(), width };
}
