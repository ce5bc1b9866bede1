import { spellCell } from "./cell.js";
import { readGrid } from "./grid.js";
import {
  batchLength,
  type FileReading,
  type GridRows,
  type MergedCells,
  type Piece,
} from "./reader.js";
import { spellRow } from "./records.js";

/** Counted from 0, with both ends included. */
type MergedRange = Record<"startRow" | "endRow" | "startCol" | "endCol", number>;

function mergedCells(sheet: readonly unknown[][], ranges: readonly MergedRange[]): MergedCells {
  const merged = new Map<number, string[]>();
  for (const { startRow, endRow, startCol, endCol } of ranges) {
    const value = spellCell(sheet[startRow]?.[startCol]);
    // A heading or a note that runs across the table is no value of its columns.
    const isAlone = sheet[startRow]?.filter((cell) => cell !== null).length === 1;
    if (value === "" || (isAlone && endCol > startCol)) continue;
    for (let row = startRow; row <= Math.min(endRow, sheet.length - 1); row++) {
      const covered = merged.get(row + 1) ?? [];
      merged.set(row + 1, covered);
      for (let at = startCol; at <= Math.min(endCol, sheet[row].length - 1); at++)
        covered[at] = value;
    }
  }
  return merged;
}

/** Finds the table among rows of typed values, which may have titles and footers as a CSV may. */
export function readSheetRows(
  sheet: readonly unknown[][],
  reading: FileReading,
  ranges: readonly MergedRange[] = [],
  declared?: Piece["declared"],
): AsyncIterable<Piece> {
  async function* blocks(): AsyncIterable<GridRows> {
    const length = batchLength(sheet[0]?.length ?? 0);
    for (let start = 0; start < sheet.length; start += length) {
      const values = sheet.slice(start, start + length);
      const lines = values.map((_, row) => start + row + 1);
      const rows = values.map((row, at) =>
        spellRow(row, () => `${reading.source}, row ${lines[at]}`),
      );
      yield { rows, lines };
    }
  }
  return readGrid(blocks(), "row", reading, mergedCells(sheet, ranges), declared);
}
