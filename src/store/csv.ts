// The store's own CSV files: plain RFC 4180 in UTF-8, with every cell exactly as it was given.
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { DamagedFileError } from "./errors.js";
import { type InputFile, pathOf, readChunks } from "./input.js";

const QUOTE = 0x22;
const NEWLINE = 0x0a;

export function csvLine(cells: readonly string[]): string {
  // `loom transform` of 200,000 × 12 cells takes 3.9 s with this shortcut, and 5.5 s without.
  if (!/[",\r\n]/.test(cells.join(""))) return `${cells.join(",")}\n`;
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
  // `loom impute` of 600,000 × 12 cells takes 3.0 s so, and 3.6 s with csv-parse alone.
  if (!bytes.includes(QUOTE)) {
    const lines = bytes.toString().split(/\r?\n/);
    return lines.slice(0, -1).map((line) => line.split(","));
  }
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
