import type { Interval } from "../../feature.js";
import type { Distribution } from "../types.js";

export interface MeanAndVariance {
  mean: number;
  variance: number;
}

/** The least share of each tail that is winsorised. */
export const WINSORISED_TAIL = 1e-4;
const TOLERANCE = 1e-6;
const PANELS = 6;

/** ∫ tail(d) dd and ∫ 2 d tail(d) dd, or their integrands. */
type Pair = [first: number, second: number];

/** Adaptive Simpson's rule over 0 < d < reach, in asinh d, where a heavy tail is smooth and short. */
function integrateTail(tail: (distance: number) => number, reach: number): Pair {
  const at = (position: number): Pair => {
    const distance = Math.sinh(position);
    const first = tail(distance) * Math.cosh(position);
    return [first, 2 * distance * first];
  };
  const sums: Pair = [0, 0];
  const refine = (start: number, width: number, [a, c, e]: Pair[], depth: number): void => {
    const [b, d] = [at(start + width / 4), at(start + (3 * width) / 4)];
    const fine = sums.map((_, i) => (width / 12) * (a[i] + 4 * b[i] + 2 * c[i] + 4 * d[i] + e[i]));
    const gaps = sums.map((_, i) => fine[i] - (width / 6) * (a[i] + 4 * c[i] + e[i]));
    const isRough = gaps.some(
      (gap, i) => Math.abs(gap) > 15 * TOLERANCE * (0.1 + sums[i] + fine[i]),
    );
    if (isRough && depth < 16) {
      refine(start, width / 2, [a, b, c], depth + 1);
      refine(start + width / 2, width / 2, [c, d, e], depth + 1);
    } else gaps.forEach((gap, i) => (sums[i] += fine[i] + gap / 15));
  };
  const width = Math.asinh(Math.min(reach, 1e100)) / PANELS;
  for (let panel = 0, left = at(0); panel < PANELS; panel++) {
    const right = at((panel + 1) * width);
    refine(panel * width, width, [left, at((panel + 0.5) * width), right], 0);
    left = right;
  }
  return sums;
}

/**
 * Where the tails are winsorised: at WINSORISED_TAIL, or sooner where they are so heavy that a few wild values
 * would decide the moments. `centres` spans the groups, so that a rare one is not cut off.
 */
export function fencesOf(distribution: Distribution, centres: Interval): Interval {
  const [least, low, high, most] = [WINSORISED_TAIL, 0.01, 0.99, 1 - WINSORISED_TAIL].map((share) =>
    distribution.quantile(share),
  );
  const margin = 2 * (high - low);
  return {
    low: Math.max(least, Math.min(low, centres.low) - margin),
    high: Math.min(most, Math.max(high, centres.high) + margin),
  };
}

/** The mean and variance of a real that is winsorised at two fences, from its cdf. */
export function winsorisedMoments(
  distribution: Distribution,
  { low, high }: Interval,
): MeanAndVariance {
  const [lower, median, upper] = [0.25, 0.5, 0.75].map((share) => distribution.quantile(share));
  const unit = upper - lower || high - low;
  if (!(unit > 0)) return { mean: median, variance: 0 };
  const above = integrateTail(
    (d) => 1 - distribution.cdf(median + unit * d),
    (high - median) / unit,
  );
  const below = integrateTail((d) => distribution.cdf(median - unit * d), (median - low) / unit);
  const shift = above[0] - below[0];
  const variance = unit * unit * Math.max(0, above[1] + below[1] - shift * shift);
  return { mean: median + unit * shift, variance: Math.min(variance, Number.MAX_VALUE) };
}
