import type { FeatureRow } from "../model/feature-table.js";
import { type Feature, hasLevels, isDiscrete } from "../model/feature.js";
import type { ColumnCodec, FeatureCell } from "../schema/codec.js";

/** How one feature of a row becomes an input of the trees. */
export interface InputSource {
  featureId: number;
  kind: "number" | "levels";
  /** Unless all of these hold, the feature does not apply, whatever a draw has put there. */
  gate: FeatureCell[];
  /** Codes that stand for numbers: the ranks of an ordinal, or a zero that has a gate. */
  coded: { cells: FeatureCell[]; number: number }[];
}

export function holds(row: FeatureRow, cells: readonly FeatureCell[]): boolean {
  for (const { featureId, value } of cells) if (row[featureId] !== value) return false;
  return true;
}

/** NaN for a gap. */
export function readSource({ featureId, gate, coded }: InputSource, row: FeatureRow): number {
  for (const each of coded) if (holds(row, each.cells)) return each.number;
  return holds(row, gate) ? row[featureId] : NaN;
}

function sourcesOfColumn(column: ColumnCodec, features: readonly Feature[]): InputSource[] {
  const { outcomes, numeric, words } = column.target();
  const paths = [...outcomes.map(({ cells }) => cells), numeric?.gate ?? [], words?.gate ?? []];
  return column.featureIds.map((featureId): InputSource => {
    const isOwn = (cell: FeatureCell): boolean => cell.featureId === featureId;
    const path = paths.find((cells) => cells.some(isOwn));
    const gate = path?.slice(0, path.findIndex(isOwn)) ?? numeric?.gate ?? words?.gate ?? [];
    const isNumeric = numeric?.featureId === featureId;
    const coded = outcomes.flatMap(({ cells, position }) => {
      const last = cells[cells.length - 1];
      if (position === undefined || !(numeric ? isNumeric : isOwn(last))) return [];
      return { cells, number: numeric ? (position - numeric.offset) / numeric.scale : position };
    });
    const isUnordered = hasLevels(features[featureId]) && coded.length === 0 && !isNumeric;
    return { featureId, kind: isUnordered ? "levels" : "number", gate, coded };
  });
}

/** By feature id. */
export function sourcesOf(
  columns: readonly ColumnCodec[],
  features: readonly Feature[],
): InputSource[] {
  const sources = features.map((feature, featureId): InputSource => ({
    featureId,
    kind: isDiscrete(feature) ? "levels" : "number",
    gate: [],
    coded: [],
  }));
  for (const source of columns.flatMap((column) => sourcesOfColumn(column, features)))
    sources[source.featureId] = source;
  return sources;
}
