import { type Feature, type Interval, supportOf } from "../../../model/feature.js";

/** What warps and hyperpriors need to know of a real's values, in its own units. */
export interface RealProfile {
  /** The median. */
  origin: number;
  /** A spread that a few outliers cannot inflate. */
  unit: number;
  /** Every value lies strictly within it. */
  support: Interval;
  /** At most 256 values at even ranks, with the least and the greatest at the ends. */
  quantiles: Float64Array;
}

const SURVEYED = 4096;
const QUANTILES = 256;

/** `values` are in random order, with NaN for gaps. */
export function profileOf(feature: Feature, values: Float64Array): RealProfile {
  const surveyed = new Float64Array(Math.min(values.length, SURVEYED) + 1);
  let count = 0;
  let least = Infinity;
  let greatest = -Infinity;
  for (let index = 0; index < values.length; index++) {
    const x = values[index];
    if (x < least) least = x;
    if (x > greatest) greatest = x;
    if (count < SURVEYED && !Number.isNaN(x)) surveyed[count++] = x;
  }
  const declared = supportOf(feature);
  if (count === 0) {
    const middle = (declared.low + declared.high) / 2;
    least = greatest = Number.isFinite(middle)
      ? middle
      : Math.min(Math.max(0, declared.low + 1), declared.high - 1);
    surveyed[count++] = least;
  }
  const sorted = surveyed.subarray(0, count).sort();
  const at = (share: number): number => sorted[Math.round(share * (count - 1))];
  const length = Math.min(count, QUANTILES);
  const quantiles = new Float64Array(length).map((_, rank) => at(rank / Math.max(length - 1, 1)));
  quantiles[0] = least;
  quantiles[length - 1] = greatest;

  const origin = at(0.5);
  const spread = Math.max((at(0.95) - at(0.05)) / 3.3, (greatest - least) * 1e-5);
  const unit = spread || feature.step || Math.abs(origin) * 1e-6 || 1;
  const margin = (x: number): number => Math.max(unit * 1e-9, Math.abs(x) * 1e-15);
  const support = {
    low: least > declared.low ? declared.low : least - margin(least),
    high: greatest < declared.high ? declared.high : greatest + margin(greatest),
  };
  return { origin, unit, support, quantiles };
}
