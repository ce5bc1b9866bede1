import type { FeatureRow } from "../model/feature-table.js";
import type { Random } from "../model/random.js";
import { type Compression, compress } from "./compression.js";
import { readSource, type InputSource } from "./sources.js";
import type { InputBinning } from "./trees/binning.js";
import { TreeRow } from "./trees/trees.js";

/** One side of a contrast. `source` is a position in the booster's list. */
export interface Side {
  source: number;
  compression: Compression;
  factor: number;
}

/**
 * The difference of two correlated numbers, each compressed and standardised. Trees split on one
 * input at a time, and would need many splits to find a ratio such as rooms to a household.
 */
export type InputContrast = [Side, Side];

/** What a booster's trees read of a row. */
export interface BoosterInputs {
  sources: InputSource[];
  contrasts: InputContrast[];
  /** Of the sources, and then of the contrasts. */
  binnings: InputBinning[];
  /** The features that the fitted rows often lack, how often each, and how many of them one row may lack. */
  usualGaps: { featureIds: number[]; shares: number[]; most: number };
}

export const sideOf = ({ compression, factor }: Omit<Side, "source">, value: number): number =>
  factor * compress(compression, value);

export function treeRowOf(
  { sources, contrasts, binnings }: BoosterInputs,
  row: FeatureRow,
): TreeRow {
  const values = sources.map((source) => readSource(source, row));
  for (const [first, second] of contrasts)
    values.push(sideOf(first, values[first.source]) + sideOf(second, values[second.source]));
  return new TreeRow(binnings, values);
}

/** A drawn row, with gaps as often as the fitted rows have them. The mixture draws none. */
export function withUsualGaps(
  { usualGaps }: BoosterInputs,
  drawn: FeatureRow,
  random: Random,
): FeatureRow {
  const row = drawn.slice();
  usualGaps.featureIds.forEach((id, at) => {
    if (random.uniform() < usualGaps.shares[at]) row[id] = NaN;
  });
  return row;
}

/** The features that the trees read and the row leaves unknown. One behind a closed gate is known. */
export function unknownFeatures(sources: readonly InputSource[], row: FeatureRow): number[] {
  const isUnknown = ({ featureId, gate }: InputSource): boolean =>
    Number.isNaN(row[featureId]) &&
    gate.every((cell) => Number.isNaN(row[cell.featureId]) || row[cell.featureId] === cell.value);
  return sources.filter(isUnknown).map(({ featureId }) => featureId);
}
