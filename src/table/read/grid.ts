import { LoomError } from "../../common/errors.js";
import { checkColumnCount } from "../limits.js";
import { TableBody } from "./body.js";
import { findLayout } from "./layout.js";
import { type FileReading, type GridRows, type MergedCells, peek, type Piece } from "./reader.js";

const HEAD_ROWS = 1000;
const HEAD_BLOCKS = 16;

function filledRows(blocks: GridRows[]): GridRows {
  const head: GridRows = { rows: [], lines: [] };
  for (const { rows, lines } of blocks) {
    for (const [index, row] of rows.entries()) {
      if (head.rows.length >= HEAD_ROWS) return head;
      if (row.every((cell) => cell === "")) continue;
      head.rows.push(row);
      head.lines.push(lines[index]);
    }
  }
  return head;
}

/** Finds the table among the rows of a text file or a sheet. */
export async function* readGrid(
  blocks: AsyncIterable<GridRows>,
  unit: Piece["unit"],
  reading: FileReading,
  merged: MergedCells = new Map(),
  declaredAt?: Piece["declared"],
): AsyncIterable<Piece> {
  const { source, options } = reading;
  const [start, whole] = await peek(blocks, (start) => {
    const { length, [length - 1]: lastLine } = filledRows(start).lines;
    if (length === 0 || lastLine < (options.header ?? 0)) return false;
    return options.onePass || length >= HEAD_ROWS || (length > 5 && start.length >= HEAD_BLOCKS);
  });
  const head = filledRows(start);
  if (head.rows.length === 0) throw new LoomError(`${source} is empty.`);
  for (const row of head.rows) checkColumnCount(source, row.length);
  const layout = findLayout(head, unit, reading, merged);
  if (layout.kept.length === 0) throw new LoomError(`${source} holds nothing but separators.`);
  const header = layout.kept.map((position) => layout.names?.[position]);
  const declared = declaredAt && layout.kept.map((position) => declaredAt[position]);
  const body = new TableBody(layout, unit, reading);
  let firstFilled: number | undefined;
  for await (const block of whole) {
    const { rows, lines } = body.take(block);
    // Merged cells are filled last, so that titles, totals and notes look as they do in text.
    if (merged.size > 0 && !options.mergedOnce) {
      lines.forEach((line, row) => {
        const filled = rows[row].map(
          (cell, at) => cell || (merged.get(line)?.[layout.kept[at]] ?? ""),
        );
        if (filled.some((cell, at) => cell !== rows[row][at])) firstFilled ??= line;
        rows[row] = filled;
      });
    }
    yield { source, unit, header, declared, rows, lines };
  }
  if (firstFilled !== undefined) {
    reading.note(
      `a merged cell's value is read in every cell that it covers (first in row ${firstFilled}). ` +
        "To leave those empty, use --merged-once.",
    );
  }
  body.finish();
}
