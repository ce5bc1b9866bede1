import { LoomError } from "../../../common/errors.js";
import { whole } from "../../../common/wording.js";
import type { FeatureRow, FeatureTable } from "../../feature-table.js";
import { type Feature, isDiscrete } from "../../feature.js";
import { codeCountOf } from "../known.js";
import type { Conditional, EntropyOptions } from "../types.js";

/** Up to this many combinations of levels are summed rather than drawn. */
const MOST_OUTCOMES = 1024;
const DEFAULT_DRAWS = 1000;
/** All the draws are held at once, in 8 bytes a cell. */
const MOST_DRAWN_CELLS = 1e8;

/** Each feature once, ascending. */
export function unionOf(sets: readonly (readonly number[])[]): number[] {
  return [...new Set(sets.flat())].sort((a, b) => a - b);
}

/** Whether there are few enough joint outcomes to sum. One discrete feature always has. */
export function isEnumerable(features: readonly Feature[], featureIds: readonly number[]): boolean {
  if (!featureIds.every((id) => isDiscrete(features[id]))) return false;
  const count = featureIds.reduce((product, id) => product * codeCountOf(features[id]), 1);
  return featureIds.length < 2 || count <= MOST_OUTCOMES;
}

/** A table that has columns for `featureIds` alone. `fill` says whether to keep the row. */
function tableOf(
  features: readonly Feature[],
  featureIds: readonly number[],
  mostRows: number,
  fill: (row: FeatureRow, index: number) => boolean,
): FeatureTable {
  const columns: Float64Array[] = [];
  for (const id of featureIds) columns[id] = new Float64Array(mostRows);
  const row = new Float64Array(features.length).fill(NaN);
  let rowCount = 0;
  for (let index = 0; index < mostRows; index++) {
    if (!fill(row, index)) continue;
    for (const id of featureIds) columns[id][rowCount] = row[id];
    rowCount++;
  }
  return { rowCount, rowIds: new Float64Array(0), columns };
}

/** Every combination of the levels of some discrete features that can be told apart. */
export function allOutcomes(
  features: readonly Feature[],
  featureIds: readonly number[],
  conceal?: EntropyOptions["conceal"],
): FeatureTable {
  const sizes = featureIds.map((id) => codeCountOf(features[id]));
  const seen = new Set<string>();
  return tableOf(
    features,
    featureIds,
    sizes.reduce((a, b) => a * b, 1),
    (row, index) => {
      let rest = index;
      featureIds.forEach((id, i) => {
        row[id] = rest % sizes[i];
        rest = Math.floor(rest / sizes[i]);
      });
      conceal?.(row);
      if (!featureIds.some((id) => Number.isNaN(row[id]))) return true;
      const key = featureIds.map((id) => row[id]).join();
      return !seen.has(key) && Boolean(seen.add(key));
    },
  );
}

export function drawnOutcomes(
  conditional: Conditional,
  featureIds: readonly number[],
  { random, drawCount = DEFAULT_DRAWS, conceal }: EntropyOptions,
): FeatureTable {
  if (drawCount * featureIds.length > MOST_DRAWN_CELLS) {
    const most = whole(Math.floor(MOST_DRAWN_CELLS / featureIds.length));
    throw new LoomError(
      `The limit for these columns is ${most} draws. Ask for fewer, or name fewer columns.`,
    );
  }
  const columns: Float64Array[] = [];
  for (const id of featureIds) columns[id] = new Float64Array(drawCount);
  let first = 0;
  for (const { rowCount, column } of conditional.draws(featureIds, random, drawCount)) {
    for (const id of featureIds) columns[id].set(column(id), first);
    first += rowCount;
  }
  if (!conceal) return { rowCount: drawCount, rowIds: new Float64Array(0), columns };
  return tableOf(conditional.features, featureIds, drawCount, (row, index) => {
    for (const id of featureIds) row[id] = columns[id][index];
    conceal(row);
    return true;
  });
}
