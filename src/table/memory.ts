import { LoomError } from "../common/errors.js";
import { columnsOf, finish, hintsOf, startReading } from "./read/finish.js";
import type { OpenOptions } from "./read/reader.js";
import { isPlainObject } from "./read/records.js";
import {
  type NamedValues,
  piecesOf,
  type Values,
  valuesOfColumns,
  valuesOfRecords,
} from "./read/values.js";
import type { LoadedTable, Rows } from "./table.js";

const NAME = "the rows given";

function valuesOf(data: Rows): Values {
  if (Array.isArray(data)) return valuesOfRecords(data, NAME);
  const isList = (values: unknown): boolean => Array.isArray(values) || ArrayBuffer.isView(values);
  if (isPlainObject(data) && Object.values(data).every(isList)) {
    return valuesOfColumns(Object.entries(data) as NamedValues[], NAME);
  }
  throw new LoomError(
    "Rows must be an array of objects, as in [{ a: 1 }, { a: 2 }], " +
      "or an object of arrays, as in { a: [1, 2] }.",
  );
}

/** Rows held in memory, as text cells. Synchronous, and keeps every row, even an empty one. */
export function tableFromRows(data: Rows, options: OpenOptions = {}): LoadedTable {
  const notes: string[] = [];
  const values = valuesOf(data);
  // Without its Z, a Date would pass for local time in a column that has a zone.
  const zones = values.header.map((name) => options.expectedSpellings?.get(name)?.zone);
  const at = (row: number, column: number): unknown => {
    const value = values.at(row, column);
    return zones[column] && value instanceof Date ? value.toJSON() : value;
  };
  const pieces = [...piecesOf({ ...values, at }, NAME)];
  const columns = columnsOf(pieces[0], startReading(NAME, options, notes));
  const rows = pieces.flatMap((piece) => piece.rows);
  const lines = pieces.flatMap((piece) => piece.lines);
  const batch = finish({ source: NAME, unit: "row", rows, lines }, columns, options);
  return {
    ...batch,
    name: NAME,
    files: [],
    columns,
    hints: hintsOf(options, pieces[0], columns),
    notes,
  };
}
