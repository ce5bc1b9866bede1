import { parseNumber } from "./spelling/number.js";

/** What makes a spreadsheet evaluate a cell, after any apostrophes that already guard it. */
const FORMULA = /^'*[=+\-@\t\r＝＋－＠]/;
/** How spreadsheets are told to keep leading zeros: `="02134"`. */
const TEXT_CONSTANT = /^="([^"]*)"$/;

/** Puts an apostrophe before text that a spreadsheet would run. Signed numbers stay as they are. */
export function guardFormula(cell: string): string {
  const runs = FORMULA.test(cell) || FORMULA.test(cell.trimStart());
  return runs && Number.isNaN(parseNumber(cell)) ? `'${cell}` : cell;
}

/** Undoes `guardFormula`, and a spreadsheet's own way of marking text. */
export function unguardFormula(cell: string): string {
  const first = cell.charCodeAt(0);
  if (first === 39) return FORMULA.test(cell) ? cell.slice(1) : cell;
  return first === 61 ? cell.replace(TEXT_CONSTANT, "$1") : cell;
}
