import type { FeatureRow } from "../feature-table.js";
import type { Random } from "../random.js";
import type { Conditional } from "./types.js";

/** Joint draws, each a row that holds the features asked for and no others. */
export function drawnRows(
  conditional: Conditional,
  featureIds: readonly number[],
  random: Random,
  count: number,
): FeatureRow[] {
  const width = conditional.features.length;
  const rows = Array.from({ length: count }, () => new Float64Array(width).fill(NaN));
  let first = 0;
  for (const { rowCount, column } of conditional.draws(featureIds, random, count)) {
    for (const id of featureIds)
      column(id).forEach((value, row) => (rows[first + row][id] = value));
    first += rowCount;
  }
  return rows;
}
