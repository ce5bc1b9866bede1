// The store's own CSV files: plain RFC 4180 in UTF-8, with every cell exactly as it was given.
import { createRequire } from "node:module";
import type * as Parser from "csv-parse/sync";
import type * as Stringifier from "csv-stringify/sync";
import { DamagedFileError } from "./errors.js";
import { type InputFile, pathOf, readChunks } from "./input.js";

// Most files have no quoted cell, and then neither library needs to be loaded.
const load = createRequire(import.meta.url);

const QUOTE = 0x22;
const NEWLINE = 0x0a;

const plainLines: RegExp[] = [];

/** Matches a line of so many cells, none of which needs quotes. */
const plainLine = (width: number): RegExp =>
  (plainLines[width] ??= new RegExp(`^[^",\\r\\n]*(?:,[^",\\r\\n]*){${Math.max(width - 1, 0)}}$`));

export function csvLine(cells: readonly string[]): string {
  const line = cells.join(",");
  // One match of the line is much quicker than a search of each cell.
  if (plainLine(cells.length).test(line)) return `${line}\n`;
  const { stringify } = load("csv-stringify/sync") as typeof Stringifier;
  return stringify([cells], { quoted_match: /\r/ });
}

/** The length of the whole records at the start of `bytes`. */
function wholeRecords(bytes: Buffer): number {
  if (!bytes.includes(QUOTE)) return bytes.lastIndexOf(NEWLINE) + 1;
  let length = 0;
  let isQuoted = false;
  for (let i = 0; i < bytes.length; i++) {
    if (bytes[i] === QUOTE) isQuoted = !isQuoted;
    else if (bytes[i] === NEWLINE && !isQuoted) length = i + 1;
  }
  return length;
}

function parseRecords(bytes: Buffer, file: InputFile): string[][] {
  if (!bytes.includes(QUOTE)) {
    const lines = bytes.toString().split(/\r?\n/);
    return lines.slice(0, -1).map((line) => line.split(","));
  }
  const { parse } = load("csv-parse/sync") as typeof Parser;
  try {
    return parse(bytes, { record_delimiter: ["\r\n", "\n"] });
  } catch {
    throw new DamagedFileError(pathOf(file), "it is not well-formed CSV");
  }
}

/** The file's records, in constant memory. */
export function* readCsv(file: InputFile): Generator<string[]> {
  let rest: Buffer = Buffer.alloc(0);
  for (const chunk of readChunks(file)) {
    const bytes = Buffer.concat([rest, chunk]);
    const length = wholeRecords(bytes);
    yield* parseRecords(bytes.subarray(0, length), file);
    rest = bytes.subarray(length);
  }
  if (rest.length > 0) throw new DamagedFileError(pathOf(file), "its last line is cut short");
}
