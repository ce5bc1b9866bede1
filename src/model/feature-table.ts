import { sharedBuffer } from "../common/host.js";
import { domainOf, type Feature } from "./feature.js";

/** One value for each feature, by feature id: a code or a number, and NaN where unobserved. */
export type FeatureRow = Float64Array;

/** Codes (bb, dd, dpd) with −1 where unobserved, or numbers (gp, nich) with NaN. */
export type FeatureColumn = Int8Array | Int16Array | Int32Array | Float64Array;

/** Rows as the model sees them, column by column, in memory that worker threads can share. */
export interface FeatureTable {
  rowCount: number;
  /** The internal id of each row. Ids are whole numbers and stay with a row through edits. */
  rowIds: Float64Array;
  /** By feature id. */
  columns: FeatureColumn[];
  /** How many observations each row stands for; absent when that is always 1. */
  weights?: Float64Array;
}

const COLUMN_TYPES = {
  boolean: Int8Array,
  levels: Int16Array,
  "unbounded levels": Int32Array,
  count: Float64Array,
  real: Float64Array,
};

/** A table of unobserved cells whose rows have the ids 0, 1, 2, … */
export function createFeatureTable(features: readonly Feature[], rowCount: number): FeatureTable {
  const columns = features.map((feature): FeatureColumn => {
    const Column = COLUMN_TYPES[domainOf(feature)];
    const buffer = sharedBuffer(rowCount * Column.BYTES_PER_ELEMENT);
    return new Column(buffer).fill(Column === Float64Array ? NaN : -1);
  });
  const rowIds = new Float64Array(sharedBuffer(rowCount * 8));
  for (let row = 0; row < rowCount; row++) rowIds[row] = row;
  return { rowCount, rowIds, columns };
}

/** The cell's code or number; NaN where unobserved. */
export function readCell(column: FeatureColumn, row: number): number {
  const value = column[row];
  return value === -1 && !(column instanceof Float64Array) ? NaN : value;
}

export function writeCell(column: FeatureColumn, row: number, value: number): void {
  column[row] = Number.isNaN(value) && !(column instanceof Float64Array) ? -1 : value;
}

export function readRow(
  table: FeatureTable,
  row: number,
  into: FeatureRow = new Float64Array(table.columns.length),
): FeatureRow {
  for (let id = 0; id < into.length; id++) into[id] = readCell(table.columns[id], row);
  return into;
}

export function writeRow(table: FeatureTable, row: number, values: ArrayLike<number>): void {
  for (let id = 0; id < values.length; id++) writeCell(table.columns[id], row, values[id]);
}

/** A row with its internal id. */
export interface StoredRow {
  id: number;
  values: FeatureRow;
  weight?: number;
}

/** The table's rows. Each one's `values` are overwritten by the next. */
export function* storedRowsIn(table: FeatureTable): Generator<StoredRow> {
  const values = new Float64Array(table.columns.length);
  for (let row = 0; row < table.rowCount; row++) {
    const weight = table.weights?.[row];
    yield { id: table.rowIds[row], values: readRow(table, row, values), weight };
  }
}

export function placeRow(table: FeatureTable, position: number, row: StoredRow): void {
  table.rowIds[position] = row.id;
  writeRow(table, position, row.values);
  if (row.weight === undefined) return;
  table.weights ??= new Float64Array(sharedBuffer(8 * table.rowCount)).fill(1);
  table.weights[position] = row.weight;
}

/** The table's first rows, in the same memory. */
export function headOf(table: FeatureTable, rowCount: number): FeatureTable {
  return {
    rowCount,
    rowIds: table.rowIds.subarray(0, rowCount),
    columns: table.columns.map((column) => column.subarray(0, rowCount)),
    ...(table.weights && { weights: table.weights.subarray(0, rowCount) }),
  };
}
