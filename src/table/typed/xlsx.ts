import { unzipSync } from "fflate";
import { cellRef, readXlsx as readWorkbook, type Sheet } from "hucre/xlsx";
import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { DAY } from "../../common/time.js";
import { quote } from "../../common/wording.js";
import { checkHeld } from "../limits.js";
import type { FileReading, Piece } from "../read/reader.js";
import { readSheetRows } from "../read/sheet-rows.js";
import { formatPercent } from "../spelling/number.js";
import type { DeclaredColumn } from "../table.js";
import { spellClock, spellDuration } from "./times.js";

/** Day 0 of each system of dates. That of 1900 holds from March 1900, as it has a 29 February. */
const EPOCHS = { 1900: Date.UTC(1899, 11, 30), 1904: Date.UTC(1904, 0, 1) };
/** hucre's limit on a sheet's rows times its columns. */
const MOST_CELLS = 20_000_000;
/** A format of zeros, such as 00000 or 000-00-0000, is how codes are kept. */
const CODE = /^(?:0-?)+0$/;
const UNCOMPUTED =
  "some formulas have no stored value, and are read as empty. Open the workbook in a spreadsheet and save it.";
const YEAR_10000 = Date.UTC(10_000, 0);

/** Checks a workbook's size before it is inflated. Gives the number of sheets that hold only a chart or macros. */
function inspect(bytes: Uint8Array, source: string): number {
  const names: string[] = [];
  let size = 0;
  unzipSync(bytes, {
    filter({ name, originalSize }) {
      checkHeld(source, { bytes: (size += originalSize) });
      return !names.push(name);
    },
  });
  if (!names.some((name) => /^xl\/workbook\w*\.xml$/.test(name))) {
    throw new LoomError(
      `${source} is a zip archive but no xlsx workbook. Unpack it, or save it as xlsx or CSV.`,
    );
  }
  return names.filter((name) => /^xl\/(?:chart|dialog|macro)sheets\/[^/]+$/.test(name)).length;
}

/**
 * hucre fails at a sheet without cells, of which up to `cellless` are passed over, and at one whose
 * stray formatting spans too many cells, of which the top left is read.
 */
async function readSheets(
  bytes: Uint8Array,
  names: string[],
  cellless: number,
  reading: FileReading,
): Promise<Sheet[]> {
  if (names.length === 0) return [];
  // In the 1904 system a date is its serial number plus a constant, which `plainValue` undoes.
  const read = async (sheets: string[], range?: string): Promise<Sheet[]> =>
    (await readWorkbook(bytes, { sheets, range, readStyles: true, dateSystem: "1904" })).sheets;
  try {
    return await read(names);
  } catch (error) {
    const [, failed, height, width] =
      /heet "(.*)"(?:$| spans (\d+) rows x (\d+))/.exec((error as Error).message) ?? [];
    if (!names.includes(failed) || (!width && cellless === 0)) throw error;
    const rest = names.filter((name) => name !== failed);
    if (!width) return readSheets(bytes, rest, cellless - 1, reading);
    const columns = Math.min(Number(width), Math.max(100, Math.floor(MOST_CELLS / Number(height))));
    const range = `A1:${cellRef(Math.floor(MOST_CELLS / columns) - 1, columns - 1)}`;
    reading.note(
      `the sheet ${quote(failed)} spans too many cells, so only ${range} is read. For all of it, save it as CSV.`,
    );
    return [
      ...(await read([failed], range)),
      ...(await readSheets(bytes, rest, cellless, reading)),
    ];
  }
}

function namedSheet(name: string, names: string[], source: string): string {
  const chosen = names.includes(name) ? name : names[Number(name) - 1];
  if (chosen !== undefined) return chosen;
  throw new LoomError(`${source} has no sheet ${quote(name)}.${didYouMean(name, names, 5)}`);
}

/** A cover or a page of notes often comes before the table, and a hidden sheet is not meant to be read. */
function largestSheet(sheets: Sheet[], { source, note }: FileReading): Sheet {
  const [chosen, ...others] = sheets
    .map((sheet) => ({
      sheet,
      size: sheet.rows.reduce((sum, row) => sum + row.filter((cell) => cell !== null).length, 0),
      isHidden: Boolean(sheet.hidden || sheet.veryHidden),
    }))
    .filter(({ size }) => size > 0)
    .sort((a, b) => Number(a.isHidden) - Number(b.isHidden) || b.size - a.size);
  if (!chosen) throw new LoomError(`${source} has no cells to read. Check --sheet.`);
  const names = others.map(
    ({ sheet, isHidden }) => `${isHidden ? "the hidden " : ""}${quote(sheet.name)}`,
  );
  if (names.length > 0) {
    const which =
      others.some(({ isHidden }) => isHidden) && !chosen.isHidden ? "visible sheet" : "sheet";
    note(
      `reading the largest ${which}, ${quote(chosen.sheet.name)}. For ${names.join(" or ")}, use --sheet.`,
    );
  }
  return chosen.sheet;
}

/** A number format's first section, without its literal text, colours, locale and padding. */
const codesOf = (format: string): string =>
  format
    .replaceAll("\\-", "-")
    .replace(/"[^"]*"|[\\_*].|\[(?!(?:h+|m+|s+)\])[^\]]*\]/gi, "")
    .split(";")[0]
    .toLowerCase();

function plainNumber(value: number, format: string): number | string {
  // Spreadsheets show 15 digits; the rest is the noise of their arithmetic.
  const shown = (number: number): number =>
    Number.isInteger(number) ? number : Number(number.toPrecision(15));
  const codes = codesOf(format);
  if (codes.includes("%")) return formatPercent(shown(value));
  if (!CODE.test(codes) || !Number.isSafeInteger(value) || value < 0) return shown(value);
  const digits = [...String(value)];
  const code = Array.from(codes)
    .reverse()
    .map((mark) => (mark === "0" ? (digits.pop() ?? mark) : mark));
  return [...digits, ...code.reverse()].join("");
}

/** `elapsed` is a cell's serial number in milliseconds. Its format tells what that counts. */
function plainTime(elapsed: number, format: string, epoch: number): unknown {
  const codes = codesOf(format);
  // The format is unknown only for the built-in dates of East Asia.
  if (format && !/[ymdhs]/.test(codes)) return plainNumber(elapsed / DAY, format);
  if (/\[|^m+:?s/.test(codes)) return spellDuration(BigInt(elapsed) * 1_000_000n);
  const isClock = /[hs]/.test(codes) && !/[yd]/.test(codes);
  const isOnDayZero = epoch === EPOCHS[1900] && elapsed >= 0 && elapsed < DAY;
  // A clock's format may also hide the date of a full timestamp.
  if (isOnDayZero || (isClock && elapsed < 1000 * DAY)) return spellClock(elapsed);
  const isBeforeLeapDay = epoch === EPOCHS[1900] && elapsed > 0 && elapsed < 60 * DAY;
  const instant = epoch + elapsed + (isBeforeLeapDay ? DAY : 0);
  return instant < YEAR_10000 ? new Date(instant) : elapsed / DAY;
}

function plainValue(value: unknown, format: string, epoch: number): unknown {
  if (typeof value === "number") return plainNumber(value, format);
  if (!(value instanceof Date)) return value;
  // A number too large for any date shows as this in a spreadsheet too.
  if (Number.isNaN(value.getTime())) return "#####";
  return plainTime(value.getTime() - EPOCHS[1904], format, epoch);
}

export async function* readXlsx(bytes: Uint8Array, reading: FileReading): AsyncIterable<Piece> {
  const { source, options } = reading;
  const cellless = inspect(bytes, source);
  const names: string[] = [];
  const { dateSystem = "1900" } = await readWorkbook(bytes, {
    sheets: ({ name }) => !names.push(name),
  });
  const wanted = options.sheet === undefined ? names : [namedSheet(options.sheet, names, source)];
  const { rows, cells, merges } = largestSheet(
    await readSheets(bytes, wanted, cellless, reading),
    reading,
  );
  // Formatting alone makes cells too, often far to the right of the table.
  const width = rows.reduce(
    (most, row) => Math.max(most, row.findLastIndex((value) => value !== null) + 1),
    0,
  );
  const declared: DeclaredColumn[] = [];
  const values = rows.map((row, at) =>
    row.slice(0, width).map((value, column) => {
      const { type, style } = cells?.get(`${at},${column}`) ?? {};
      if (value === null && type === "formula") reading.note(UNCOMPUTED);
      if (typeof value === "number" && CODE.test(style?.numFmt ?? ""))
        declared[column] = { type: "text" };
      return type === "error" ? null : plainValue(value, style?.numFmt ?? "", EPOCHS[dateSystem]);
    }),
  );
  yield* readSheetRows(values, reading, merges, declared);
}
