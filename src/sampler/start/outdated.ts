// A feature's warp and prior are learned in the units of its values. When those change, as from
// grams to kilograms, no local move finds the way, and the feature is fitted afresh.
import { type FeatureColumn, readCell } from "../../model/feature-table.js";
import { isDiscrete } from "../../model/feature.js";
import type { Units } from "../../model/features/feature-model.js";
import { type Sample, warpsOf } from "../../model/sample.js";
import { warp } from "../../model/warp.js";
import type { Problem } from "../plan.js";
import { OUTLYING_GAP, type RealProfile } from "../search/warps/profile.js";
import { safeUnitOf } from "../search/warps/tails.js";

/** Fewer values say too little of their scale. */
const FEWEST_VALUES = 10;
/** A spread has changed when it is this many times larger or smaller. */
const SPREAD_FACTOR = 2;
/** A range that shrinks by this factor has lost a wild value, which the fit had made room for. */
const RANGE_FACTOR = 3;

/** A warp that sends a value this far has made no room for it. */
const WILD = 1e3;

/** The median, and the spread that the 5th and 95th percentiles would have if they were normal. */
function scaleOf(sorted: Float64Array): Units {
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  return { origin: at(0.5), unit: (at(0.95) - at(0.05)) / 3.3 || rangeOf(sorted) };
}

const rangeOf = (sorted: Float64Array): number => sorted[sorted.length - 1] - sorted[0];

function differ(a: Units, b: Units): boolean {
  const [least, most] = [Math.min(a.unit, b.unit), Math.max(a.unit, b.unit)];
  return most > SPREAD_FACTOR * least || Math.abs(a.origin - b.origin) > SPREAD_FACTOR * most;
}

function sortedValues(column: FeatureColumn, rowCount: number): Float64Array {
  const values = new Float64Array(rowCount).map((_, row) => readCell(column, row));
  return values.filter((x) => !Number.isNaN(x)).sort();
}

/** The names of the numeric features that an edit has put on another scale. */
export function rescaledFeatures(before: Problem, after: Problem): string[] {
  const formerIds = new Map(before.features.map(({ name }, id) => [name, id]));
  return after.features.flatMap((feature, id) => {
    const former = formerIds.get(feature.name);
    if (former === undefined || isDiscrete(feature) || feature.hyperpriors) return [];
    const was = sortedValues(before.table.columns[former], before.table.rowCount);
    const is = sortedValues(after.table.columns[id], after.table.rowCount);
    if (is.length < FEWEST_VALUES) return [];
    const isRescaled =
      was.length === 0 ||
      differ(scaleOf(was), scaleOf(is)) ||
      rangeOf(was) > RANGE_FACTOR * rangeOf(is) ||
      rangeOf(is) > OUTLYING_GAP * rangeOf(was);
    return isRescaled ? [feature.name] : [];
  });
}

/** The reals whose warps were fitted to values on another scale, or before a wild one came. */
export function outdatedWarps(sample: Sample, profiles: Map<number, RealProfile>): number[] {
  return [...warpsOf(sample)].flatMap(([id, shape]) => {
    const profile = profiles.get(id) as RealProfile;
    const { quantiles, outlying } = profile;
    if (quantiles.length < FEWEST_VALUES) return [];
    const unit = safeUnitOf(profile.unit, profile);
    const isRescaled = differ(shape, { ...profile, unit }) && differ(shape, scaleOf(quantiles));
    const isWild = (x: number): boolean => Math.abs(warp(shape, x)) > WILD;
    return isRescaled || outlying.below.some(isWild) || outlying.above.some(isWild) ? [id] : [];
  });
}
