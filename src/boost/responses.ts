import type { FeatureRow } from "../model/feature-table.js";
import type { ColumnCodec, FeatureCell, NumericPart, Target } from "../schema/codec.js";
import { holds } from "./sources.js";

/** Fewer rows than this teach the trees nothing that the mixture lacks. */
export const LEAST_ROWS = 60;
/** A value with fewer rows has no class of its own. */
const LEAST_CLASS_ROWS = 3;

/** The rows in which a part of a column is observed, by position in the training table, and what it is there. */
export interface Observed {
  rows: Int32Array;
  responses: Float64Array;
  classCount: number;
}

/** The column as it is predicted when all else is known: a date by its gap to the closest other. */
export const fullTarget = (column: ColumnCodec, featureCount: number): Target =>
  column.target(new Float64Array(featureCount));

/** The one cell that tells a value, or the having of a number, from the column's other values. */
export const markOf = (cells: readonly FeatureCell[]): FeatureCell => cells[cells.length - 1];

/** The commonest values are classes, and the rest share one. Having a number is a value too. */
export function classResponse(
  { outcomes, numeric }: Target,
  rows: readonly FeatureRow[],
  mostClasses: number,
): (Observed & { cells: FeatureCell[] }) | undefined {
  if (outcomes.length === 0) return undefined;
  const marks = [...outcomes.map(({ cells }) => cells), ...(numeric ? [numeric.gate] : [])].map(
    markOf,
  );
  const byFeature = new Map<number, Map<number, number[]>>();
  const members = marks.map(({ featureId, value }) => {
    const [byCode, own] = [byFeature.get(featureId) ?? new Map<number, number[]>(), [] as number[]];
    byFeature.set(featureId, byCode.set(value, own));
    return own;
  });
  for (const [featureId, byCode] of byFeature)
    rows.forEach((row, at) => byCode.get(row[featureId])?.push(at));

  const named = [...marks.keys()]
    .filter((mark) => members[mark].length >= LEAST_CLASS_ROWS)
    .sort((a, b) => members[b].length - members[a].length)
    .slice(0, mostClasses);
  const classes = new Float64Array(rows.length).fill(NaN);
  for (const at of members.flat()) classes[at] = named.length;
  named.forEach((mark, rank) => members[mark].forEach((at) => (classes[at] = rank)));
  const classCount = named.length + Number(classes.includes(named.length));
  const response = observedIn(classes, classCount);
  return classCount > 1
    ? response && { ...response, cells: named.map((mark) => marks[mark]) }
    : undefined;
}

/** In the feature's own units. */
export function numberResponse(
  { featureId, gate }: NumericPart,
  rows: readonly FeatureRow[],
): Observed | undefined {
  return observedIn(
    Float64Array.from(rows, (row) => (holds(row, gate) ? row[featureId] : NaN)),
    0,
  );
}

function observedIn(values: Float64Array, classCount: number): Observed | undefined {
  const rows = Int32Array.from(values.keys()).filter((row) => !Number.isNaN(values[row]));
  const responses = Float64Array.from(rows, (row) => values[row]);
  const varies = responses.some((value) => value !== responses[0]);
  return rows.length >= LEAST_ROWS && varies ? { rows, responses, classCount } : undefined;
}
