import { stringify } from "csv-stringify/sync";
import { guardCopy, guardFormula } from "../formula-guard.js";
import { spellCell } from "../read/cell.js";
import type { OutputCell, OutputRows, OutputTable } from "./output.js";

function spell(cell: OutputCell, isCopy: boolean): string {
  if (typeof cell !== "string") return spellCell(cell);
  return isCopy ? guardCopy(cell) : guardFormula(cell);
}

/** Quoting the other usual separators too keeps a reader from splitting on them instead. */
const NEEDS_QUOTES = /[",;|\t\r\n]/;

/** Rows as CSV text, for callers that cannot wait on a stream. */
export function formatCsv(rows: OutputRows, separator: "," | "\t" = ",", isCopy = false): string {
  let text = "";
  let waiting: string[][] = [];
  const flush = (): void => {
    text += stringify(waiting, { delimiter: separator, quoted_match: NEEDS_QUOTES });
    waiting = [];
  };
  for (const row of rows) {
    const cells = row.map((cell) => spell(cell, isCopy));
    const content = cells.join("");
    if (NEEDS_QUOTES.test(content)) {
      waiting.push(cells);
      continue;
    }
    if (waiting.length > 0) flush();
    // Most rows need only joining: `loom simulate` of 300,000 × 12 cells takes 2.5 s so, and 4.2 s
    // with csv-stringify alone. Readers skip a line of bare separators, but not one of quoted empty cells.
    text += `${(content === "" ? cells.map(() => '""') : cells).join(separator)}\n`;
  }
  flush();
  return text;
}

export async function* encodeCsv(
  table: OutputTable,
  separator: "," | "\t" = ",",
): AsyncIterable<string> {
  // Held back, so that a failure before the first row leaves no output.
  let header = formatCsv([table.columns], separator);
  for await (const rows of table.batches) {
    yield header + formatCsv(rows, separator, table.isCopy);
    header = "";
  }
  yield header;
}
