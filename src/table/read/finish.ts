import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import { checkColumnCount, LIMITS } from "../limits.js";
import { missingTest, splitMissing } from "../spelling/missing.js";
import { type CellBatch, locate, type SpellingHints } from "../table.js";
import { nameColumns } from "./column-names.js";
import type { FileReading, OpenOptions, Piece } from "./reader.js";

/** Starts on a file. Notes are said once, however many passes make them. */
export function startReading(source: string, options: OpenOptions, notes: string[]): FileReading {
  const note = (text: string): void => {
    if (!notes.includes(`${source}: ${text}`)) notes.push(`${source}: ${text}`);
  };
  return { source, options, note };
}

export function hintsOf(
  { missing, notMissing, decimal, dateOrder }: OpenOptions,
  piece: Piece,
  columns: readonly string[],
): SpellingHints {
  const declared = piece.declared?.flatMap((each, at) =>
    each ? [[columns[at], each] as const] : [],
  );
  return {
    declared: declared && new Map(declared),
    missing: missing?.map(String),
    notMissing,
    decimal,
    dateOrder,
    likelyDecimal: piece.unit === "row" ? "." : piece.likelyDecimal,
  };
}

/** The columns of a table that starts with this piece. */
export function columnsOf({ header, source }: Piece, reading: FileReading): string[] {
  checkColumnCount(source, header.length);
  if (header.some((name = "") => name.length > LIMITS.cell)) {
    throw new LoomError(
      `${source}: a column's name is longer than ${LIMITS.cell} characters, which is the limit.`,
    );
  }
  return nameColumns(header, reading);
}

/** What is done to every format's rows: cells are checked for size, and `--missing` is applied. */
export function finish(
  batch: CellBatch,
  columns: readonly string[],
  options: OpenOptions,
): CellBatch {
  const { source, unit, rows, lines } = batch;
  for (let row = 0; row < rows.length; row++) {
    const cells = rows[row];
    for (let column = 0; column < cells.length; column++) {
      if (cells[column].length <= LIMITS.cell) continue;
      throw new LoomError(
        `${locate(batch, row)}, column ${quote(columns[column])}: the cell is longer than ` +
          `${LIMITS.cell} characters, which is the limit. Shorten it, or look for a stray quote.`,
      );
    }
  }
  if (!options.missing?.length) return { source, unit, rows, lines };
  const missing = splitMissing(options.missing, columns);
  const isMissing = columns.map((name) => missingTest(missing.of(name), options.decimal));
  return {
    source,
    unit,
    lines,
    rows: rows.map((row) => row.map((cell, at) => (isMissing[at](cell) ? "" : cell))),
  };
}
