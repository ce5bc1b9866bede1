import { LoomError } from "../common/errors.js";
import { spellCell } from "./read/cell.js";
import type { ReadOptions } from "./read-options.js";
import type { LoadedTable, Rows } from "./table.js";

/** Rows held in memory, as text cells. Synchronous, and keeps every row, even an empty one. */
export function tableFromRows(data: Rows, options: ReadOptions = {}): LoadedTable {
  if (typeof data !== "object") throw new LoomError("Rows must be an array of objects.");
  const records = data as Record<string, unknown>[];
  const columns = [...new Set(records.flatMap((record) => Object.keys(record)))];
  const rows = records.map((record) => columns.map((column) => spellCell(record[column])));
  const lines = rows.map((_, index) => index + 1);
  const name = "the rows";
  return {
    name,
    source: name,
    unit: "row",
    files: [],
    columns,
    rows,
    lines,
    hints: options,
    notes: [],
  };
}
