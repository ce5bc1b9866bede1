import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import { foldName } from "./column-names.js";
import { continuesHeader, headerExtent, joinHeader } from "./header-rows.js";
import {
  filledCount,
  isQuantity,
  looksLikeData,
  looksLikeUnits,
  usualLength,
} from "./header-signs.js";
import type { FileReading, GridRows, MergedCells } from "./reader.js";

/** Where the table lies within a file's rows. */
export interface TableLayout {
  /** The header as written, one cell for each position; undefined if there is none. */
  readonly names: readonly string[] | undefined;
  /** The most cells that a row may have. */
  readonly length: number;
  /** The positions that hold a column. */
  readonly kept: readonly number[];
  /** The first rows of data. */
  readonly sample: readonly string[][];
  /** Data starts on this line. */
  readonly firstLine: number;
}

/** What is left when a file with one separator has been saved again with another. */
export const DEBRIS = /^[,;]*$/;
const MOST_TITLES = 100;

/** The index of the first row that is as wide as the table, and so is no title. */
function firstWideRow({ rows, lines }: GridRows): number {
  const length = usualLength(rows);
  const width = Math.min(length, Math.max(...rows.map(filledCount)));
  const isTitle = (row: string[], index: number): boolean => {
    const filled = filledCount(row);
    if (/^(?:```|# )/.test(row[0]) && (filled < width || width === 1)) return true;
    if (filled >= width) return false;
    if (row.length < length - 1 || row[0].startsWith("#")) return true;
    // The blank corner of a table with row names.
    if (filled === width - 1 && row[0] === "" && row[width - 1]) return false;
    const isSetOff = lines[index + 1] > lines[index] + 1 || rows[index][0].endsWith(":");
    return 2 * filled <= width || (filled <= 2 && isSetOff);
  };
  const index = rows.findIndex((row, at) => !isTitle(row, at));
  return index < 0 || index > MOST_TITLES ? 0 : index;
}

/** The index of the row that names most of the expected columns, or -1. */
function rowNaming(rows: string[][], expected: readonly string[]): number {
  const known = new Set(expected.map(foldName));
  const counts = rows.slice(0, MOST_TITLES).map((row) => {
    const count = new Set(row.map(foldName).filter((name) => name && known.has(name))).size;
    return 2 * count >= Math.min(filledCount(row), known.size) ? count : 0;
  });
  const most = Math.max(...counts);
  // One match further down is more likely a value that happens to be a column's name.
  return most > 1 || (most === 1 && counts[0] === 1) ? counts.indexOf(most) : -1;
}

/** The indices of the header, which is -1 if there is none, and of the first row below it. */
function findHeader(
  head: GridRows,
  unit: string,
  reading: FileReading,
): [header: number, body: number] {
  const { rows, lines } = head;
  const { header, expectedColumns = [] } = reading.options;
  if (header === 0) return [-1, 0];
  if (header !== undefined) {
    const index = lines.indexOf(header);
    if (index >= 0) return [index, index + 1];
    throw new LoomError(
      `${reading.source} has no column names on ${unit} ${header}. Check --header.`,
    );
  }
  const named = expectedColumns.length > 0 ? rowNaming(rows, expectedColumns) : -1;
  if (named >= 0) return [named, named + 1];
  const wide = firstWideRow(head);
  // Files that were joined end to end repeat their header.
  const isRepeat = (row: string[]): boolean =>
    row.length > 1 && row.every((cell, at) => cell === rows[wide][at]);
  const below = rows.slice(wide + 1).filter((row) => !isRepeat(row) || row.some(isQuantity));
  if (!looksLikeData(rows[wide], below) || continuesHeader(rows, wide, wide + 1))
    return [wide, wide + 1];
  // The first full row is data, so the sparse rows above it may be data or the header.
  const length = usualLength(rows);
  let first = wide;
  while (first > 0 && rows[first - 1].length >= Math.max(2, length - 1)) {
    first--;
    if (!looksLikeData(rows[first], below)) return [first, first + 1];
  }
  reading.note(
    `${unit} ${lines[first]} looks like data, so the columns are named column_1, column_2 and so on. ` +
      `If it holds their names, use --header ${lines[first]}.`,
  );
  return [-1, first];
}

/** The names that the header gives, and the indices of its first row and of the first row below it. */
function readHeader(
  head: GridRows,
  unit: string,
  reading: FileReading,
  merged: MergedCells,
): { names?: string[]; top: number; below: number } {
  const { rows, lines } = head;
  const { header: given, headerRows, allRows, expectedColumns } = reading.options;
  const [header, next] = findHeader(head, unit, reading);
  if (header < 0) return { top: next, below: next };
  const single = { start: header, end: next, body: next };
  let extent = given !== undefined || allRows ? single : headerExtent(head, header);
  if (headerRows !== undefined) {
    const end = extent.start + headerRows;
    if (!Number.isInteger(end) || headerRows < 1 || end > rows.length)
      throw new LoomError(
        `${reading.source} has no header of ${headerRows} rows. Check --header-rows.`,
      );
    extent = { start: extent.start, end, body: end };
  }
  const namesOf = ({ start, end }: typeof single): string[] =>
    joinHeader(head, [start, end], merged);
  const known = new Set(expectedColumns?.map(foldName));
  const matches = (names: string[]): number =>
    names.filter((name) => known.has(foldName(name))).length;
  if (matches(rows[header]) > matches(namesOf(extent))) extent = single;
  const { start, end, body } = extent;
  const names = namesOf(extent);
  if (end > start + 1 && headerRows === undefined) {
    const example = names.findLast(
      (name, at) => name !== rows[start][at] && name !== rows[end - 1][at],
    );
    reading.note(
      `${unit}s ${lines[start]} to ${lines[end - 1]} are joined into the column names, as in ` +
        `${quote(example ?? names[0])}. To take them from one ${unit}, use --header ${lines[header]}.`,
    );
  }
  if (body > end) {
    const which =
      body > end + 1
        ? `${unit}s ${lines[end]} to ${lines[body - 1]} hold`
        : `${unit} ${lines[end]} holds`;
    reading.note(
      `${which} units or more of the header (${quote(rows[end].filter(Boolean).slice(0, 3).join(", "))}), ` +
        `which is left out. If it is data, use --all-rows; to join it to the names, --header-rows ${end - start + 1}.`,
    );
  }
  return { names: names.map((name) => (DEBRIS.test(name) ? "" : name)), top: start, below: body };
}

/** Finds the header and the columns among the first rows of a file, none of them blank. */
export function findLayout(
  head: GridRows,
  unit: string,
  reading: FileReading,
  merged: MergedCells,
): TableLayout {
  const { rows, lines } = head;
  const { top, below, ...header } = readHeader(head, unit, reading, merged);
  let { names } = header;
  if (top > 0 && reading.options.header === undefined) {
    reading.note(
      `the table starts on ${unit} ${lines[top]}; what is above it (${quote(rows[0].join(" ").trim())}) ` +
        "is left out. If the column names are elsewhere, use --header.",
    );
  }
  const hasUnits =
    names !== undefined &&
    below < rows.length &&
    !reading.options.allRows &&
    looksLikeUnits(rows[below], rows.slice(below + 1));
  if (hasUnits)
    reading.note(
      `${unit} ${lines[below]} holds units or a rule, and is left out. If it is data, use --all-rows.`,
    );
  const start = below + Number(hasUnits);
  const sample = rows.slice(start);

  const usual = usualLength(sample);
  const isWider = (row: string[]): boolean => row.length === usual;
  const lacksOne = names?.length === usual - 1 && sample.length > 1 && sample.every(isWider);
  // R writes no name above its row names. Those are distinct, and a stray separator leaves a blank.
  if (names && lacksOne && sample.some((row) => row[usual - 1] !== "")) {
    if (new Set(sample.map((row) => row[0])).size === sample.length) {
      names = ["", ...names];
      reading.note("the header is one name short, so the first column is taken to hold row names.");
    }
  }
  const length = names?.length ?? usual;
  const isUsed = (at: number): boolean => sample.some((row) => !DEBRIS.test(row[at] ?? ""));
  const kept = Array.from({ length }, (_, at) => at).filter(
    // A name may be merged over a column that holds nothing of its own.
    (at) => (names?.[at] && (merged.size === 0 || names[at] !== names[at - 1])) || isUsed(at),
  );
  return { names, length, kept, sample, firstLine: start > 0 ? lines[start - 1] + 1 : 1 };
}
