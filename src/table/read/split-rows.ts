import { type CsvError, type Options, parse } from "csv-parse/sync";
import { LoomError } from "../../common/errors.js";
import { unguardFormula } from "../formula-guard.js";
import { LIMITS } from "../limits.js";
import type { GridRows, FileReading } from "./reader.js";
import { BLANKS } from "./separator.js";

const LINE_END = /\r\n|\n|\r/;
/** A live stream waits no longer than this for a quote to close. */
const MOST_OPEN_LINES = 100;

function splitLines(text: string): string[] {
  const lines = text.split(text.includes("\r") ? LINE_END : "\n");
  if (lines.at(-1) === "") lines.pop();
  return lines;
}

/**
 * Where quotes hide no separator, line end or quote, there is nothing to parse. Undefined where they
 * do. `loom transform` of 200,000 × 12 cells takes 3.9 s so, and 6.4 s with csv-parse alone.
 */
function splitPlainly(lines: string[], separator: string): string[][] | undefined {
  const rows: string[][] = [];
  for (const line of lines) {
    const row = line.split(separator, LIMITS.columns + 1);
    rows.push(row);
    if (!line.includes('"')) continue;
    for (let column = 0; column < row.length; column++) {
      const cell = row[column];
      if (!cell.includes('"')) continue;
      if (cell[0] !== '"' || cell.indexOf('"', 1) !== cell.length - 1) return undefined;
      row[column] = cell.slice(1, -1);
    }
  }
  return rows;
}

class QuoteError extends LoomError {
  constructor(
    source: string,
    readonly line: number,
  ) {
    super(
      `${source}, line ${line}: a quote is opened and not properly closed. ` +
        'Close it, or put the cell in quotes and write the quote inside it twice ("").',
    );
  }
}

/** Turns text into rows and their line numbers, a run of whole lines at a time. */
class Splitter {
  /** Lines that wait for a quote to close. */
  pending = "";
  private line = 1;

  constructor(
    private readonly separator: string,
    private readonly source: string,
  ) {}

  /** Takes the complete rows off the pending text. */
  take(isLast: boolean): GridRows {
    const lines = splitLines(this.pending);
    const rows = splitPlainly(lines, this.separator) ?? this.parse(isLast);
    const starts: number[] = [];
    const quotedEmpty: number[] = [];
    let used = 0;
    rows.forEach((row, index) => {
      const text = lines[used];
      starts.push(this.line + used);
      used +=
        rows.length < lines.length && text.includes('"') ? row.join().split(LINE_END).length : 1;
      row.forEach((cell, at) => (row[at] = unguardFormula(cell.trim()).trim()));
      if (text.includes('""') && !row.some(Boolean)) quotedEmpty.push(starts[index]);
    });
    this.line += used;
    this.pending =
      used < lines.length
        ? this.pending
            .split(/(?<=\n|\r(?!\n))/)
            .slice(used)
            .join("")
        : "";
    return { rows, lines: starts, quotedEmpty };
  }

  /** Tries RFC 4180, then the ways in which people depart from it. */
  private parse(isLast: boolean): string[][] {
    const { pending, separator } = this;
    const isTabs = separator === "\t";
    const dialects: Options[] = [{}];
    if (!isTabs) dialects.push({ trim: true });
    if (pending.includes('\\"')) dialects.push({ escape: "\\" });
    // Tab-separated files often have no quoting at all, and then a quote is just a character.
    dialects.push(isTabs ? { quote: false } : { relax_quotes: true, ltrim: true });
    const base: Options = {
      delimiter: separator,
      record_delimiter: pending.includes("\r") ? ["\r\n", "\n", "\r"] : "\n",
      relax_column_count: true,
    };
    let line = this.line;
    for (const dialect of dialects) {
      const read = (to?: number): string[][] => parse(pending, { ...base, ...dialect, to });
      let rows: string[][];
      try {
        rows = read();
      } catch (error) {
        const { code, records } = error as CsvError & { records: number };
        if (!/^(?:CSV|INVALID)_/.test(code)) throw error;
        rows = records > 0 ? read(records) : [];
        if (code !== "CSV_QUOTE_NOT_CLOSED" || isLast) {
          line = this.lineAfter(rows);
          continue;
        }
      }
      // A forgiven quote must not swallow the lines up to the next one.
      const swallows = (row: string[]): boolean => row.some((cell) => /^".*[\r\n]/.test(cell));
      const culprit = dialect.relax_quotes ? rows.findIndex(swallows) : -1;
      if (culprit < 0) return rows;
      line = this.lineAfter(rows.slice(0, culprit));
    }
    throw new QuoteError(this.source, line);
  }

  /** As `take`, but a line whose quote is still open after `mostLines` is reported and emptied. */
  *takeLeniently(
    isLast: boolean,
    mostLines: number,
    onBadRow: (error: Error) => void,
  ): Iterable<GridRows> {
    for (;;) {
      let error: QuoteError;
      try {
        yield this.take(isLast);
        if (splitLines(this.pending).length <= mostLines) return;
        error = new QuoteError(this.source, this.line);
      } catch (thrown) {
        if (!(thrown instanceof QuoteError)) throw thrown;
        error = thrown;
      }
      const lines = splitLines(this.pending);
      if ((lines[error.line - this.line] ?? '""') === '""') throw error;
      onBadRow(error);
      this.pending = `${lines.with(error.line - this.line, '""').join("\n")}\n`;
    }
  }

  private lineAfter(rows: string[][]): number {
    return rows.reduce((line, row) => line + row.join().split(LINE_END).length, this.line);
  }

  refuseLongRow(): never {
    throw new LoomError(
      `${this.source}, line ${this.line}: the row is longer than ${LIMITS.row} characters, ` +
        "which is the limit. Check for a quote that is never closed.",
    );
  }
}

/** The rows of separated text that comes in runs of whole lines. */
export async function* splitRows(
  texts: AsyncIterable<string>,
  separator: string,
  { source, options }: FileReading,
): AsyncIterable<GridRows> {
  const splitter = new Splitter(separator === BLANKS ? "\t" : separator, source);
  const { onBadRow, onePass } = options;
  function* take(isLast: boolean): Iterable<GridRows> {
    if (!onBadRow) yield splitter.take(isLast);
    else yield* splitter.takeLeniently(isLast, onePass ? MOST_OPEN_LINES : Infinity, onBadRow);
  }
  let retryAt = 0;
  for await (const text of texts) {
    splitter.pending +=
      separator === BLANKS
        ? text.replace(
            /("[^"]*")|^[ \t]+|[ \t]+$|([ \t]+)/gm,
            (_, cell, gap) => cell ?? (gap ? "\t" : ""),
          )
        : text;
    if (text.length > LIMITS.row && !LINE_END.test(text)) splitter.refuseLongRow();
    // Waiting for an open quote's text to double keeps the parsing linear.
    if (splitter.pending.length < retryAt) continue;
    yield* take(false);
    const { length } = splitter.pending;
    if (length > LIMITS.row) splitter.refuseLongRow();
    retryAt = onePass && length < 2 ** 16 ? 0 : Math.min(2 * length, LIMITS.row + 1);
  }
  yield* take(true);
}
