import { LoomError } from "../../common/errors.js";
import { LIMITS } from "../limits.js";
import { epochDate, EpochDates } from "./epoch-dates.js";
import { nameOfKey, parseJson } from "./json-text.js";
import type { FileReading, Piece } from "./reader.js";
import { isPlainObject } from "./records.js";
import { readSheetRows } from "./sheet-rows.js";
import {
  type NamedValues,
  piecesOf,
  type Values,
  valuesOfColumns,
  valuesOfRecords,
} from "./values.js";

/** pandas' index as a column, unless it merely counts the rows. */
function indexColumn(labels: unknown[]): NamedValues[] {
  return labels.every((label, row) => String(label) === String(row)) ? [] : [["index", labels]];
}

/** pandas' default form, `{column: {row label: value}}`. */
function labelledColumns(columns: [string, Record<string, unknown>][]): NamedValues[] {
  const labels = [...new Set(columns.flatMap(([, cells]) => Object.keys(cells)))];
  const valuesOf = (cells: Record<string, unknown>): unknown[] =>
    labels.map((label) => (Object.hasOwn(cells, label) ? cells[label] : null));
  const named = columns.map(([name, cells]): NamedValues => [name, valuesOf(cells)]);
  return [...indexColumn(labels.map(nameOfKey)), ...named];
}

/** pandas' "split" form: names, row labels and rows, each in a list of its own. */
function splitColumns({
  columns,
  data,
  index,
}: Record<string, unknown>): NamedValues[] | undefined {
  if (!Array.isArray(columns) || !Array.isArray(data)) return undefined;
  if (!data.every((row) => Array.isArray(row) && row.length === columns.length)) return undefined;
  const named = columns.map((name, at): NamedValues => [String(name), data.map((row) => row[at])]);
  return [...indexColumn(Array.isArray(index) ? index : []), ...named];
}

function valuesOfObject(object: Record<string, unknown>, reading: FileReading): Values {
  const { source } = reading;
  const split = splitColumns(object);
  if (split) return valuesOfColumns(split, source);
  const fields = Object.entries(object).map(([key, value]) => [nameOfKey(key), value] as const);
  const lists = fields.filter((field): field is [string, unknown[]] => Array.isArray(field[1]));
  const tables = lists.filter(([, list]) => list.length > 0 && list.every(isPlainObject));
  const areColumns = lists.length === fields.length && (lists.length > 1 || tables.length === 0);
  if (areColumns) return valuesOfColumns(lists, source);
  if (tables.length === 1) {
    if (fields.length > 1) reading.note(`the rows are taken from "${tables[0][0]}".`);
    return valuesOfRecords(tables[0][1], source, nameOfKey);
  }
  const labelled = fields.filter((field): field is [string, typeof object] =>
    isPlainObject(field[1]),
  );
  if (labelled.length === fields.length) return valuesOfColumns(labelledColumns(labelled), source);
  if (lists.length + labelled.length > 0)
    reading.note("no list of rows was found, so all of it is one row.");
  return valuesOfRecords([object], source, nameOfKey);
}

function withDates(values: Values, reading: FileReading): Values {
  const dates = new EpochDates();
  const isDates = values.header.map((name, column) => {
    for (let row = 0; row < values.rowCount; row++) dates.see(column, values.at(row, column));
    return dates.judge(column, name, reading);
  });
  const at = (row: number, column: number): unknown =>
    isDates[column] ? epochDate(values.at(row, column)) : values.at(row, column);
  return { ...values, at };
}

/** Reads one JSON document: a list of records or of rows, or an object of columns. */
export async function* readJson(
  texts: AsyncIterable<string>,
  reading: FileReading,
): AsyncIterable<Piece> {
  const { source } = reading;
  let whole = "";
  for await (const text of texts) {
    if (whole.length + text.length > LIMITS.json) {
      throw new LoomError(
        `${source} is longer than ${LIMITS.json} characters, which is the limit for JSON. ` +
          "Save it as JSON Lines or CSV, which are read as streams.",
      );
    }
    whole += text;
  }
  const document = parseJson(whole, source);
  if (Array.isArray(document) && document.length > 0 && document.every(Array.isArray)) {
    return yield* readSheetRows(document, reading);
  }
  const values = isPlainObject(document)
    ? valuesOfObject(document, reading)
    : valuesOfRecords([document].flat(), source, nameOfKey);
  yield* piecesOf(withDates(values, reading), source);
}
