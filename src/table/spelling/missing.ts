import type { DecimalMark } from "../table.js";
import { parseNumber } from "./number.js";

/** Missing in any column. Case matters: `Na` is sodium, and `Nan` and `Null` are names. */
const USUAL = new Set([
  ...["NA", "N/A", "n/a", "N/a", "n.a.", "N.A.", "<NA>", "#NA", "#N/A", "#N/A N/A"],
  ...["NaN", "nan", "NAN", "-NaN", "-nan", "NaT", "null", "NULL", "(null)", "<null>", "\\N"],
  ...["#NULL!", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "1.#IND", "-1.#IND", "1.#QNAN"],
  ...["''", "?", "-", "--", "---", "–", "—", "."],
]);

/** Missing among numbers or dates, and ordinary values among words. */
const AMONG_QUANTITIES =
  /^(?:none|nil|null|nan|missing|undefined|blank|\(blank\)|empty|n[./]?[ad]\.?|[-–—.*?_…:]+|\p{Sc}\s*-+)$/iu;

/** Whether a spelling means "missing" in a column of any type, short of evidence against it. */
export function isUsualMissing(cell: string): boolean {
  return USUAL.has(cell);
}

/** Whether a spelling means "missing" in a column of numbers or dates. */
export function isMissingQuantity(cell: string): boolean {
  return USUAL.has(cell) || (cell.length < 12 && AMONG_QUANTITIES.test(cell));
}

/** Sorts the spellings given to `--missing`: `rating=99` holds for that column, and `99` for all. */
export function splitMissing(
  given: readonly (string | number)[] = [],
  columns: readonly string[],
): { general: string[]; byColumn: Map<string, string[]>; of(column: string): string[] } {
  const general: string[] = [];
  const byColumn = new Map<string, string[]>();
  for (const text of given.map(String)) {
    const named = columns.filter((name) => text.startsWith(`${name}=`));
    const [column] = named.sort((a, b) => b.length - a.length);
    if (column === undefined) general.push(text);
    else byColumn.set(column, [...(byColumn.get(column) ?? []), text.slice(column.length + 1)]);
  }
  return { general, byColumn, of: (column) => [...general, ...(byColumn.get(column) ?? [])] };
}

/**
 * A test for the empty cell and these spellings. A spelling that is a number stands for that
 * number however it is written, so `-200` covers `-200.0` and `-200,0`.
 */
export function missingTest(
  spellings: readonly string[],
  decimal: DecimalMark = ".",
): (cell: string) => boolean {
  const words = new Set(spellings.map((spelling) => spelling.trim())).add("");
  const codes = new Set([...words].map((word) => parseNumber(word, decimal)));
  codes.delete(NaN);
  if (codes.size === 0) return words.size === 1 ? (cell) => cell === "" : (cell) => words.has(cell);
  return (cell) => words.has(cell) || codes.has(parseNumber(cell, decimal));
}
