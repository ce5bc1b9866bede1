import { readGrid } from "./grid.js";
import type { Piece, FileReading } from "./reader.js";
import { guessSeparator, namedSeparator } from "./separator.js";
import { splitRows } from "./split-rows.js";

/** The first line with which a file can tell Excel its separator. */
const DECLARATION = /^"?sep=(.)"?\s*?[\r\n]/i;

/** Reads text with any separator. `start` is its beginning, which `texts` gives again. */
export async function* readCsv(
  start: string,
  texts: AsyncIterable<string>,
  reading: FileReading,
): AsyncIterable<Piece> {
  const given = reading.options.separator;
  const declared = DECLARATION.exec(start)?.[1];
  const separator =
    given === undefined ? (declared ?? guessSeparator(start)) : namedSeparator(given);
  // Spreadsheets turn to semicolons where the comma is the decimal mark.
  const likelyDecimal = separator === ";" ? "," : separator === "," ? "." : undefined;
  async function* blocks(): ReturnType<typeof splitRows> {
    for await (const block of splitRows(texts, separator, reading)) {
      if (declared && block.lines[0] === 1) block.rows[0] = [];
      yield block;
    }
  }
  for await (const piece of readGrid(blocks(), "line", reading)) yield { ...piece, likelyDecimal };
}
