import type { Value } from "../../schema/codec.js";
import { spellCell } from "../../table/read/cell.js";
import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import type { RowBatch } from "../row-batch.js";
import { echoCell } from "../stored/cell.js";
import type { CellFinding } from "./findings.js";
import { inspect, type InspectedRow } from "./inspection.js";
import { isNumber, type WrittenColumn } from "./written-column.js";

/** A cell as an answer holds it. One that is misspelled stays text, or it would equal its repair. */
export function shownCell(context: Context, column: WrittenColumn, text: string): Value {
  const value = echoCell(context, column.name, text);
  const entry = column.entryOf(text);
  return typeof value === "string" ||
    value === null ||
    isNumber(entry) ||
    entry.genuine > entry.count / 2
    ? value
    : text;
}

/** The cell of a finding, as the user wrote it. */
export function writtenCell(
  context: Context,
  batch: RowBatch | undefined,
  row: InspectedRow,
  column: WrittenColumn,
): Value {
  if (!batch) return shownCell(context, column, spellCell(row.cells[column.position]));
  const place = batch.header.indexOf(column.name);
  const cell = row.cells[place];
  if (typeof cell === "number" || typeof cell === "boolean") return cell;
  return context.spelled && batch.original
    ? batch.original.rows[row.position][place]
    : shownCell(context, column, spellCell(cell));
}

/** Three decimals: the error model is not known more finely. */
export const rounded = (probability: number): number => Math.round(1000 * probability) / 1000;

/** The findings above `least`, most probable first. */
export function rankedFindings(
  context: Context,
  batch: RowBatch | undefined,
  least: number,
): { row: InspectedRow; finding: CellFinding }[] {
  const all = [];
  for (const row of inspect(context, batch, least))
    for (const finding of row.findings) all.push({ row, finding });
  return all.sort((a, b) => b.finding.probability - a.finding.probability);
}

export const check: Answerer<"check"> = (context, { rows: batch, threshold, top, lines }) => ({
  rows: rankedFindings(context, batch, threshold)
    .slice(0, top)
    .map(({ row, finding: { column, expected, probability, reason } }) => [
      row.id,
      column?.name ?? null,
      column ? writtenCell(context, batch, row, column) : null,
      column && expected !== undefined ? shownCell(context, column, expected) : null,
      rounded(probability),
      reason,
      ...(lines ? [row.line ?? null] : []),
    ]),
});
