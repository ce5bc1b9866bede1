import { LoomError } from "../common/errors.js";
import { didYouMean } from "../common/nearest.js";
import { type FeatureRow, type FeatureTable, readRow, writeRow } from "../model/feature-table.js";
import type { CellInput, ColumnCodec } from "../schema/codec.js";
import { fillCell } from "../schema/column-codec.js";
import { CellError } from "../schema/errors.js";
import type { CellBatch } from "../table/table.js";
import { isRecord } from "./conditions.js";
import type { Context } from "./context.js";
import type { Given } from "./given.js";

/** Enough rows to fill the kernels, and few enough to stay in the cache. */
const CHUNK_ROWS = 512;

/** A row held in memory, by column name. An absent, null or empty cell is a gap. */
export type InputRow = Readonly<Record<string, CellInput>>;

/** Consecutive rows that the user asks about. */
export interface RowBatch {
  header: readonly string[];
  rows: readonly (readonly CellInput[])[];
  /** How many rows came before this batch. */
  start: number;
  /** The cells are a file's text, not a program's values. */
  isText: boolean;
  /** The row's file and line, to begin a message. */
  locate(row: number): string;
  /** Of a text file's rows. */
  lines?: readonly number[];
  original?: CellBatch["original"];
}

/** Some rows of a batch as the model sees them. */
export interface EncodedRows {
  /** The position in the batch of the first. */
  offset: number;
  table: FeatureTable;
}

function cellsOfRecords(records: InputRow[]): Pick<RowBatch, "header" | "rows"> {
  const names = new Set<string>();
  for (const record of records) for (const name of Object.keys(record)) names.add(name);
  const header = [...names];
  const rows = records.map((record) =>
    header.map((name) => (Object.hasOwn(record, name) ? record[name] : undefined)),
  );
  return { header, rows };
}

export function batchOfRecords(input: unknown): RowBatch {
  const records: unknown[] = Array.isArray(input) ? input : [input];
  if (!records.every(isRecord)) {
    throw new LoomError(
      "Rows are objects by column name. To read a file, use the model's iterate method.",
    );
  }
  return {
    ...cellsOfRecords(records as InputRow[]),
    start: 0,
    isText: false,
    locate: (row) => `Row ${row + 1}`,
  };
}

/** The modelled columns that a batch has, each with its place in the header. */
export function modelledColumns(context: Context, batch: RowBatch): [ColumnCodec, place: number][] {
  const places = new Map(batch.header.map((name, place) => [name, place]));
  return context.codec.columns.flatMap((column): [ColumnCodec, number][] => {
    const place = places.get(column.name);
    return place === undefined ? [] : [[column, place]];
  });
}

/** The batch with one column's cells unknown, as those of a target must be. */
export function withoutColumn(batch: RowBatch, { name }: ColumnCodec): RowBatch {
  const place = batch.header.indexOf(name);
  if (place < 0) return batch;
  return { ...batch, rows: batch.rows.map((cells) => cells.with(place, undefined)) };
}

/** A mistyped header would otherwise pass for a column of gaps. */
export function checkHeader(context: Context, batch: RowBatch, present: ColumnCodec[]): void {
  const known = new Set(context.transforms.columns.map(({ name }) => name));
  const unknown = batch.header.filter((name) => !known.has(name));
  const absent = context.codec.columns.filter((column) => !present.includes(column));
  if (unknown.length === 0 || absent.length === 0) return;
  const names = unknown
    .slice(0, 5)
    .map((name) => JSON.stringify(name))
    .join(", ");
  const hint = didYouMean(
    unknown[0],
    absent.map(({ name }) => name),
  );
  if (present.length > 0)
    return context.warnings.add(`Ignored, as the model has no such column: ${names}.${hint}`);
  throw new LoomError(`The rows have none of the model's columns, but ${names}.${hint}`);
}

/**
 * Encodes a batch a piece at a time. Values that are given stand in a row's gaps. A cell that its
 * column cannot hold is left out of its row, with a warning.
 */
export function* encodeBatch(
  context: Context,
  batch: RowBatch,
  given?: Given,
): Generator<EncodedRows> {
  const { codec, warnings } = context;
  const present = modelledColumns(context, batch);
  if (batch.start === 0)
    checkHeader(
      context,
      batch,
      present.map(([column]) => column),
    );
  const row = codec.blankRow();
  for (let offset = 0; offset < batch.rows.length; offset += CHUNK_ROWS) {
    const chunk = batch.rows.slice(offset, offset + CHUNK_ROWS);
    const table = blankTable(codec.features.length, chunk.length);
    chunk.forEach((cells, index) => {
      row.fill(NaN);
      for (const [column, place] of present) {
        try {
          fillCell(column, cells[place], row);
        } catch (error) {
          if (!(error instanceof CellError)) throw error;
          warnings.addBadCell(error, cells[place], batch.locate(offset + index));
        }
      }
      given?.complete(row);
      writeRow(table, index, row);
    });
    yield { offset, table };
  }
}

/** A table of gaps. Every column holds doubles, in which UNSEEN_LEVEL fits. */
function blankTable(width: number, rowCount: number): FeatureTable {
  const cells = new Float64Array(width * rowCount).fill(NaN);
  const columns = Array.from({ length: width }, (_, id) =>
    cells.subarray(id * rowCount, (id + 1) * rowCount),
  );
  return { rowCount, rowIds: new Float64Array(0), columns };
}

export function tableOf({ codec }: Context, rows: FeatureRow[]): FeatureTable {
  const table = blankTable(codec.features.length, rows.length);
  rows.forEach((row, index) => writeRow(table, index, row));
  return table;
}

export function rowsOf(table: FeatureTable): FeatureRow[] {
  const {
    rowCount,
    columns: { length },
  } = table;
  const cells = new Float64Array(rowCount * length);
  return Array.from({ length: rowCount }, (_, row) =>
    readRow(table, row, cells.subarray(row * length, (row + 1) * length)),
  );
}

/** Gives the id of a batch's row: its cell in the id column, or else its position. */
export function idReader({ transforms }: Context, batch: RowBatch): (row: number) => string {
  const { idColumn } = transforms;
  const place = idColumn === undefined ? -1 : batch.header.indexOf(idColumn);
  return (row) => String(place < 0 ? batch.start + row : (batch.rows[row][place] ?? ""));
}
