import { spellCell } from "../read/cell.js";
import type { OutputCell, OutputTable } from "./output.js";

function spell(cell: OutputCell): string {
  if (typeof cell === "bigint") return String(cell);
  // JSON has no infinity, and null would pass for a missing value.
  const asText = cell instanceof Date || cell === Infinity || cell === -Infinity;
  return JSON.stringify(asText ? spellCell(cell) : (cell ?? null));
}

/** Built as text, since an object would reorder names like `2020` and swallow `__proto__`. */
async function* records({ columns, batches }: OutputTable): AsyncIterable<string[]> {
  const keys = columns.map((column) => JSON.stringify(column));
  for await (const rows of batches) {
    if (rows.length === 0) continue;
    yield rows.map((row) => `{${keys.map((key, at) => `${key}:${spell(row[at])}`).join(",")}}`);
  }
}

export async function* encodeJsonLines(table: OutputTable): AsyncIterable<string> {
  for await (const lines of records(table)) yield `${lines.join("\n")}\n`;
}

export async function* encodeJson(table: OutputTable): AsyncIterable<string> {
  let started = false;
  for await (const lines of records(table)) {
    yield `${started ? "," : "["}\n${lines.join(",\n")}`;
    started = true;
  }
  yield started ? "\n]\n" : "[]\n";
}
