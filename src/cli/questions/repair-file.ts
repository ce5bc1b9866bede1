/** Repairs a delimited file in its own bytes, so that it differs from the original in the repairs alone. */
import { isUtf8 } from "node:buffer";
import { readFileSync, statSync } from "node:fs";
import type { Lineage } from "../../common/lineage.js";
import type { RepairedCell } from "../../preql/context.js";
import { formatOfPath } from "../../table/disk/write.js";
import { guardCopy, unguardFormula } from "../../table/formula-guard.js";
import { guessSeparator, namedSeparator } from "../../table/read/separator.js";
import type { ResultFormat } from "./output-flags.js";

/** Well within the longest string. */
const MOST_BYTES = 400e6;
const SEPARATORS = [",", ";", "\t", "|"];

/** Whether the rows are one plain file, of the format that is to be written. */
export function isPatchable(rows: unknown, format: ResultFormat): rows is string {
  if (typeof rows !== "string" || !/\.(?:csv|tsv|txt)$/i.test(rows)) return false;
  const stats = statSync(rows, { throwIfNoEntry: false });
  return (
    format === (formatOfPath(rows) ?? "csv") && Boolean(stats?.isFile() && stats.size < MOST_BYTES)
  );
}

/** What a user must know of a table that was text, and is written afresh for want of its file. */
export function rewritingNote(rows: unknown, { lines, edits }: Lineage): string | undefined {
  if (rows === undefined ? !lines?.length : rows !== "-") return undefined;
  // The file lacks the edits.
  const isFileStale = rows === undefined && edits.length > 0;
  return (
    "The rows were written afresh, so separators, quotes and blanks around cells may differ, and a formula has an apostrophe before it." +
    (isFileStale ? "" : " To change nothing but the repairs, name the file: loom repair NAME FILE.")
  );
}

/** Where each cell begins and ends, of the record that begins at `start`. */
function spansOf(text: string, start: number, separator: string): [number, number][] {
  const field = new RegExp(`(?: *"[^"]*(?:""[^"]*)*")?[^${separator}\\r\\n]*`, "y");
  const spans: [number, number][] = [];
  for (let at = start; ; at = field.lastIndex + 1) {
    field.lastIndex = at;
    field.test(text);
    spans.push([at, field.lastIndex]);
    if (text[field.lastIndex] !== separator) return spans;
  }
}

/**
 * The file's bytes with the changes made. Undefined if a cell is not found as it was read, as in
 * UTF-16 or where the reader dropped a column.
 */
export function patchedFile(
  path: string,
  changes: readonly RepairedCell[],
  separatorName?: string,
): Buffer | undefined {
  const bytes = readFileSync(path);
  if (changes.length === 0) return bytes;
  // Latin-1 gives any other bytes back as they were.
  const encoding = isUtf8(bytes) ? "utf8" : "latin1";
  const text = bytes.toString(encoding);
  const separator = separatorName
    ? namedSeparator(separatorName)
    : guessSeparator(text.slice(0, 65_536));
  if (!SEPARATORS.includes(separator)) return undefined;

  const pieces: string[] = [];
  const lineEnds = text.matchAll(/\r\n?|\n/g);
  let [line, lineStart, copied] = [1, 0, 0];
  const inOrder = changes.toSorted((a, b) => (a.line ?? 0) - (b.line ?? 0) || a.place - b.place);
  for (const change of inOrder) {
    if (change.line === undefined) return undefined;
    for (; line < change.line; line++) {
      const end = lineEnds.next();
      if (end.done) return undefined;
      lineStart = end.value.index + end.value[0].length;
    }
    const span = spansOf(text, lineStart, separator).at(change.place);
    if (!span) return undefined;
    const field = text.slice(...span);
    const written = field.trim();
    const isQuoted = /^"[^]*"$/.test(written);
    const cell = isQuoted ? written.slice(1, -1).replaceAll('""', '"').trim() : written;
    const value = guardCopy(String(change.edit.value ?? ""));
    if (unguardFormula(cell) !== (change.edit.was ?? "")) return undefined;
    if (Buffer.from(value, encoding).toString(encoding) !== value) return undefined;
    const needsQuotes = isQuoted || value.includes(separator) || /["\r\n]/.test(value);
    const start = span[0] + field.indexOf(written);
    pieces.push(
      text.slice(copied, start),
      needsQuotes ? `"${value.replaceAll('"', '""')}"` : value,
    );
    copied = start + written.length;
  }
  return Buffer.from(pieces.join("") + text.slice(copied), encoding);
}
