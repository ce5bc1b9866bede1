import { readDate } from "../spelling/date-fields.js";
import { isMissingQuantity } from "../spelling/missing.js";
import { parseNumber } from "../spelling/number.js";

type Row = readonly string[];

export function isQuantity(cell: string): boolean {
  if (!Number.isNaN(parseNumber(cell))) return true;
  return (readDate(cell, "dmy") ?? readDate(cell, "mdy")) !== undefined;
}

export function isWord(cell: string): boolean {
  return cell !== "" && !isQuantity(cell) && !isMissingQuantity(cell);
}

export function filledCount(row: Row): number {
  return row.reduce((count, cell) => count + Number(cell !== ""), 0);
}

/** The row length that accounts for the most cells. */
export function usualLength(rows: readonly Row[]): number {
  const cells = new Map<number, number>();
  for (const { length } of rows) cells.set(length, (cells.get(length) ?? 0) + length);
  return [...cells].sort((a, b) => b[1] - a[1])[0]?.[0] ?? 0;
}

/** What a sample of rows shows of one column. */
export interface ColumnSample {
  readonly values: readonly string[];
  /** Nearly all of its values are numbers or dates. */
  readonly isQuantities: boolean;
}

export function sampleColumns(rows: readonly Row[], width: number): ColumnSample[] {
  const sample = rows.slice(0, Math.max(5, Math.min(100, 10_000 / width)));
  return Array.from({ length: width }, (_, column) => {
    const cells = sample.map((row) => row[column] ?? "");
    const values = cells.filter((cell) => cell !== "" && !isMissingQuantity(cell));
    const quantities = values.slice(0, 20).filter(isQuantity).length;
    return { values, isQuantities: quantities > 0.7 * Math.min(values.length, 20) };
  });
}

export const isYear = (cell: string): boolean => /^(?:1[789]|2[01])\d\d$/.test(cell);

/** Three or more evenly rising numbers, as when columns are named by position or wavelength. */
function isSeries(cells: Row): boolean {
  const numbers = cells.map((cell) => parseNumber(cell)).filter((value) => !Number.isNaN(value));
  const step = numbers[1] - numbers[0];
  const isEven = numbers.every(
    (value, at) => Math.abs(value - numbers[0] - at * step) < step / 1e6,
  );
  return numbers.length >= 3 && isEven;
}

/** Whether a row is a row of data like those below it, and so not their header. */
export function looksLikeData(row: Row, below: readonly Row[]): boolean {
  if (below.length === 0) return !row.some(isWord) && row.some(isQuantity);
  if (isSeries(row) && !isSeries(below[0])) return false;
  let [alike, recurring, novel] = [0, 0, 0];
  for (const [column, { values, isQuantities }] of sampleColumns(below, row.length).entries()) {
    const cell = row[column];
    if (cell === "" || values.length === 0) continue;
    if (values.includes(cell)) recurring++;
    else if (!isQuantities) novel += Number(10 * new Set(values).size <= values.length);
    else if (isWord(cell)) return false;
    else if (isYear(cell) && !values.some((value) => /^\d{4}$/.test(value))) novel++;
    // A date above plain numbers names a period.
    else if (isQuantity(cell) && isNaN(parseNumber(cell)) && !isNaN(parseNumber(values[0])))
      novel++;
    if (isQuantities && isQuantity(cell)) alike++;
  }
  if (alike > 0) return novel === 0 || recurring > novel || alike > 4 * novel;
  return novel === 0 && recurring >= Math.max(2, row.length / 2);
}

const UNIT =
  /^(?:[([].*[)\]]|[%°\p{Sc}].{0,4}|[kcmµ]?(?:g|m|l|s|W|V|Hz|Pa)[23²³]?(?:\/\w+)?|kWh|min|h|[KMG]B|USD|EUR|GBP|years?|days?)$/u;

/** Whether the row under a header gives units or draws a rule, and is not data. */
export function looksLikeUnits(row: Row, below: readonly Row[]): boolean {
  if (row.some(isQuantity) || filledCount(row) === 0) return false;
  if (row.every((cell) => /^(?::?[-=+]{3,}:?)?$/.test(cell)) && filledCount(row) > 1) return true;
  const columns = sampleColumns(below, row.length);
  if (columns.some(({ values }, column) => values.includes(row[column]))) return false;
  const labels = row.filter((cell, column) => columns[column].isQuantities && cell !== "");
  const isAlone = labels.length === filledCount(row);
  if (isAlone && labels.length > 1 && labels.every((cell) => cell === "-")) return true;
  const words = labels.filter(isWord);
  return words.some((word) => UNIT.test(word)) || (isAlone && new Set(words).size > 1);
}
