import { type FeatureColumn, readCell } from "../model/feature-table.js";
import { isDiscrete } from "../model/feature.js";
import type { Units } from "../model/features/feature-model.js";
import type { Problem } from "./dataset.js";

/** Fewer values say too little of their scale. */
export const FEWEST_VALUES = 10;
/** A spread has changed when it is this many times larger or smaller. */
const SPREAD_FACTOR = 2;
/** A range that shrinks by this factor has lost a wild value, which the fit had made room for. */
const RANGE_FACTOR = 3;
/** One that grows by this factor has gained a wild value, for which the fit has no room. */
const WILD_FACTOR = 20;

/** The median, and the spread that the 5th and 95th percentiles would have if they were normal. */
export function robustScaleOf(sorted: Float64Array): Units {
  const at = (share: number): number => sorted[Math.round(share * (sorted.length - 1))];
  return { origin: at(0.5), unit: (at(0.95) - at(0.05)) / 3.3 || rangeOf(sorted) };
}

const rangeOf = (sorted: Float64Array): number => sorted[sorted.length - 1] - sorted[0];

export function scalesDiffer(a: Units, b: Units): boolean {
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
      scalesDiffer(robustScaleOf(was), robustScaleOf(is)) ||
      rangeOf(was) > RANGE_FACTOR * rangeOf(is) ||
      rangeOf(is) > WILD_FACTOR * rangeOf(was);
    return isRescaled ? [feature.name] : [];
  });
}
