import type { StoredRows } from "../../model/predictive/types.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Context } from "../context.js";
import { groupIdsOf } from "./groupings.js";

export interface ImputedLevel {
  value: Value;
  probability: number;
  /** Each sample's probabilities, by code. */
  bySample: Float64Array[];
}

/**
 * The quick way to impute a boolean or a category, and undefined for any other column. Such a cell
 * depends on its row through one group in each sample, so each group is asked only once.
 */
export function levelImputer(
  context: Context,
  stored: StoredRows,
  column: ColumnCodec,
): ((row: number) => ImputedLevel) | undefined {
  const { ensemble } = context;
  const [featureId, ...others] = column.featureIds;
  const { outcomes, numeric, words } = column.target();
  const levels = outcomes.filter(({ unseen }) => !unseen);
  const isPlain =
    others.length === 0 &&
    !numeric &&
    !words &&
    levels.every(({ position }) => position === undefined);
  if (!isPlain || levels.length === 0) return undefined;

  const codes = levels.map(({ cells }) => cells[0].value);
  const lookups = ensemble.samples.map((_, sample) => {
    const groupIds = groupIdsOf(context, { sample, kind: ensemble.kindOf(sample, featureId) });
    const byGroup: (Float64Array | undefined)[] = [];
    return (row: number): Float64Array =>
      (byGroup[groupIds[row]] ??= stored
        .inGroups(row, [featureId])
        .inSample(sample)
        .distribution(featureId).probabilities) ?? new Float64Array();
  });
  return (row) => {
    const bySample = lookups.map((lookup) => lookup(row));
    let [best, most] = [0, 0];
    for (let level = 0; level < codes.length; level++) {
      let total = 0;
      for (const probabilities of bySample) total += probabilities[codes[level]];
      if (total > most) [best, most] = [level, total];
    }
    return { value: levels[best].value, probability: most / bySample.length, bySample };
  };
}
