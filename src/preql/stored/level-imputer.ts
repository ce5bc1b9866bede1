import type { StoredRows } from "../../model/predictive/types.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";

export interface ImputedLevel {
  value: Value;
  probability: number;
  /** Each sample's probabilities, by code, until the next row is imputed. */
  bySample: Float64Array[];
}

/** The quick way to impute a boolean or a category, and undefined for any other column. */
export function levelImputer(
  stored: StoredRows,
  column: ColumnCodec,
): ((row: number) => ImputedLevel) | undefined {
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
  const levelsOf = stored.levelsInGroups(featureId);
  return (row) => {
    const bySample = levelsOf(row);
    let [best, most] = [0, 0];
    for (let level = 0; level < codes.length; level++) {
      let total = 0;
      for (const probabilities of bySample) total += probabilities[codes[level]];
      if (total > most) [best, most] = [level, total];
    }
    return { value: levels[best].value, probability: most / bySample.length, bySample };
  };
}
