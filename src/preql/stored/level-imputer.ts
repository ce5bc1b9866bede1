import type { StoredRows } from "../../model/predictive/types.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import { averageMasses, dissent } from "../dissent.js";

export interface ImputedLevel {
  value: Value;
  probability: number;
  uncertainty: number | null;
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
    const average = averageMasses(bySample);
    let best = 0;
    for (let level = 1; level < codes.length; level++)
      if (average[codes[level]] > average[codes[best]]) best = level;
    const uncertainty = dissent(bySample, average);
    return { value: levels[best].value, probability: average[codes[best]], uncertainty };
  };
}
