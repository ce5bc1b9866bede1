import { stringify } from "csv-stringify/sync";
import { guardFormula } from "../formula-guard.js";
import { spellCell } from "../read/cell.js";
import type { OutputCell, OutputRows, OutputTable } from "./output.js";

function spell(cell: OutputCell): string {
  return typeof cell === "string" ? guardFormula(cell) : spellCell(cell);
}

/** Rows as CSV text, for callers that cannot wait on a stream. */
export function formatCsv(rows: OutputRows, separator = ","): string {
  // Quoting the other usual separators keeps a reader from splitting on them instead.
  const options = { delimiter: separator, quoted_match: /[,;\t|\r]/ };
  const cells = rows.map((row) => row.map(spell));
  const isEmpty = (row: string[]): boolean => row.every((cell) => cell === "");
  if (!cells.some(isEmpty)) return stringify(cells, options);
  // Readers skip a line of bare separators, but not one of quoted empty cells.
  const empty = { ...options, quoted_empty: true };
  return cells.map((row) => stringify([row], isEmpty(row) ? empty : options)).join("");
}

export async function* encodeCsv(table: OutputTable, separator = ","): AsyncIterable<string> {
  // Held back, so that a failure before the first row leaves no output.
  let header = formatCsv([table.columns], separator);
  for await (const rows of table.batches) {
    yield header + formatCsv(rows, separator);
    header = "";
  }
  yield header;
}
