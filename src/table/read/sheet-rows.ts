import { readGrid } from "./grid.js";
import { batchLength, type GridRows, type Piece, type FileReading } from "./reader.js";
import { spellRow } from "./records.js";

/** Finds the table among rows of typed values, which may have titles and footers as a CSV may. */
export function readSheetRows(
  sheet: readonly unknown[][],
  reading: FileReading,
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
  return readGrid(blocks(), "row", reading);
}
