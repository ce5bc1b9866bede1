import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { tableFromRows } from "./memory.js";
import type { ReadOptions } from "./read-options.js";
import type { LoadedTable, Table, TableInput } from "./table.js";

export interface OpenOptions extends ReadOptions {
  /** Hand on each row as soon as it arrives, and keep none: for a pipe that may never end. */
  onePass?: boolean;
  /** The columns that the caller knows of. They help to find the header of a short file. */
  expectedColumns?: readonly string[];
}

/** Reads a whole table into memory. */
export async function loadTable(
  input: TableInput,
  options: OpenOptions = {},
): Promise<LoadedTable> {
  if (typeof input !== "string") return tableFromRows(input, options);
  const { parse } = await import("csv-parse/sync");
  const bytes = readFileSync(input === "-" ? 0 : input);
  const [columns, ...rows] = parse(input.endsWith(".gz") ? gunzipSync(bytes) : bytes, {
    bom: true,
    trim: true,
  });
  const lines = rows.map((_, index) => index + 2);
  return {
    name: input,
    source: input,
    unit: "line",
    files: [input],
    columns,
    rows,
    lines,
    hints: options,
    notes: [],
  };
}

/** Finds a table's columns, and gives its rows as a stream of batches. */
export async function openTable(input: TableInput, options: OpenOptions = {}): Promise<Table> {
  const table = await loadTable(input, options);
  return {
    ...table,
    batches: async function* () {
      yield table;
    },
  };
}
