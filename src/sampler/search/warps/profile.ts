import { type Feature, type Interval, supportOf } from "../../../model/feature.js";
import { TUNING } from "../../tuning.js";

/**
 * What warps and hyperpriors need to know of a real's values, in its own units. All but `support`
 * and `outlying` describe the bulk, so a wild cell or a missing-value code changes none of them.
 */
export interface RealProfile {
  /** The median. */
  origin: number;
  /** The deviation that a normal would have with the same 5th and 95th percentiles. */
  unit: number;
  /** Every value lies strictly within it. */
  support: Interval;
  /** At most 256 values at even ranks, with the least and the greatest at the ends. */
  quantiles: Float64Array;
  /** The same for the values that a wide gap parts from the bulk, if there are any. */
  outlying: { below: Float64Array; above: Float64Array };
}

const SURVEYED = 4096;
const QUANTILES = { bulk: 256, outlying: 16 };
/** Among fewer values, a wide gap is no surprise. */
const FEWEST_FOR_A_BULK = 8;

/**
 * Whether the values beyond a gap are many and varied, as amounts are beside a mass of near zeros.
 * Those need a warp's full detail, and so join the bulk unless the gap is vast.
 */
function arePopulation(beyond: Float64Array, gap: number, range: number): boolean {
  const { distinct, vastGap } = TUNING.warps.outlying;
  return gap < vastGap * range && new Set(beyond.map((x) => Math.round(x / range))).size > distinct;
}

/**
 * The interval beyond which values are outlying. The bulk grows from the shortest half of the
 * values (Rousseeuw and Leroy's shorth) until each neighbour is many times its range away.
 */
function fencesOf(sorted: Float64Array, step: number): Interval {
  const half = sorted.length >> 1;
  let first = 0;
  for (let start = 1; start + half < sorted.length; start++)
    if (sorted[start + half] - sorted[start] < sorted[first + half] - sorted[first]) first = start;
  for (let last = first + half; sorted.length >= FEWEST_FOR_A_BULK;) {
    const range = sorted[last] - sorted[first];
    const below = first > 0 ? sorted[first] - sorted[first - 1] : Infinity;
    const above = last < sorted.length - 1 ? sorted[last + 1] - sorted[last] : Infinity;
    // One repeated value, such as a sparse column's zero, has no range to judge a gap by.
    const reach = range > step ? TUNING.warps.outlying.gap * range : Infinity;
    if (Math.min(below, above) < reach) {
      if (below < above) first--;
      else last++;
    } else if (arePopulation(sorted.subarray(0, first), below, range)) first--;
    else if (arePopulation(sorted.subarray(last + 1), above, range)) last++;
    else return { low: sorted[first] - reach, high: sorted[last] + reach };
  }
  return { low: -Infinity, high: Infinity };
}

/** At most `count` of the values at even ranks, from the least to the greatest. `values` are in random order. */
function quantilesOf(values: Float64Array, count: number): Float64Array {
  const sorted = values.slice(0, SURVEYED).sort();
  const last = Math.min(sorted.length, count) - 1;
  const quantiles = new Float64Array(last + 1).map(
    (_, rank) => sorted[Math.round((rank / (last || 1)) * (sorted.length - 1))],
  );
  for (let index = SURVEYED; index < values.length; index++) {
    if (values[index] < quantiles[0]) quantiles[0] = values[index];
    if (values[index] > quantiles[last]) quantiles[last] = values[index];
  }
  return quantiles;
}

/** Those within the interval, ends included. A typed array's `filter` is ten times slower. */
export function valuesWithin(values: Float64Array, { low, high }: Interval): Float64Array {
  const kept = new Float64Array(values.length);
  let count = 0;
  for (let index = 0; index < values.length; index++)
    if (values[index] >= low && values[index] <= high) kept[count++] = values[index];
  return kept.subarray(0, count);
}

/** A value to stand for a real that has none. */
function typicalOf({ low, high }: Interval): number {
  return Number.isFinite(low + high) ? (low + high) / 2 : Math.min(Math.max(0, low + 1), high - 1);
}

/** `cells` are in random order, with NaN for gaps. */
export function profileOf(feature: Feature, cells: Float64Array): RealProfile {
  const declared = supportOf(feature);
  const observed = valuesWithin(cells, { low: -Infinity, high: Infinity });
  const values = observed.length > 0 ? observed : Float64Array.of(typicalOf(declared));
  const fences = fencesOf(values.slice(0, SURVEYED).sort(), feature.step ?? 0);
  const bulk = valuesWithin(values, fences);
  const beyond = (isBeyond: (x: number) => boolean): Float64Array =>
    quantilesOf(
      bulk.length < values.length ? values.filter(isBeyond) : new Float64Array(),
      QUANTILES.outlying,
    );
  const outlying = { below: beyond((x) => x < fences.low), above: beyond((x) => x > fences.high) };

  const quantiles = quantilesOf(bulk, QUANTILES.bulk);
  const at = (share: number): number => quantiles[Math.round(share * (quantiles.length - 1))];
  const origin = at(0.5);
  const spread = Math.max((at(0.95) - at(0.05)) / 3.3, (at(1) - at(0)) * 1e-5);
  const unit = spread || feature.step || Math.abs(origin) * 1e-6 || 1;
  const [least, greatest] = [outlying.below.at(0) ?? at(0), outlying.above.at(-1) ?? at(1)];
  const margin = (x: number): number => Math.max(unit * 1e-9, Math.abs(x) * 1e-15);
  const support = {
    low: least > declared.low ? declared.low : least - margin(least),
    high: greatest < declared.high ? declared.high : greatest + margin(greatest),
  };
  return { origin, unit, support, quantiles, outlying };
}

/** How far the farthest outlying value lies from the origin; 0 if there is none. */
export function outlyingReach({ origin, outlying: { below, above } }: RealProfile): number {
  return Math.max(origin - (below.at(0) ?? origin), (above.at(-1) ?? origin) - origin);
}
