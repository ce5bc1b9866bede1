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

/** Dashes for a gap, a telephone number, a handle, or a signed number with its unit. */
const INERT = /^(?:-+|\+[\d ()./-]+|@\w+|[-+][\d.,]+ ?[\p{L}°/²³]+)$/u;

/** For a copy of the user's own table, in which text that can do no harm stays as it was. */
export function guardCopy(cell: string): string {
  return INERT.test(cell) ? cell : guardFormula(cell);
}

/** Undoes `guardFormula`, and a spreadsheet's own way of marking text. */
export function unguardFormula(cell: string): string {
  const first = cell.charCodeAt(0);
  if (first === 39) return FORMULA.test(cell) ? cell.slice(1) : cell;
  return first === 61 ? cell.replace(TEXT_CONSTANT, "$1") : cell;
}
