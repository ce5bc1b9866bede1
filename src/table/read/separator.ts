import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import { parseNumber } from "../spelling/number.js";
import { isQuantity, usualLength } from "./header-signs.js";

/** Stands for any run of spaces and tabs. */
export const BLANKS = " ";
/** The separator of a table with one column: a character that decoding has removed. */
const NO_SEPARATOR = "\0";

const USUAL = [",", "\t", ";", "|"];
/** These are as likely to be part of a value, so every line must agree on them. */
const UNUSUAL = ["\x1f", "\x01", "^", "~", ":", BLANKS];
const NAMES = new Map(
  Object.entries({ tab: "\t", "\\t": "\t", space: BLANKS, none: NO_SEPARATOR }),
);

/** The separator that a user means by the value of `--separator`. */
export function namedSeparator(name: string): string {
  const separator = NAMES.get(name.toLowerCase()) ?? name;
  if (/^[^"\r\n\w]+$/.test(separator)) return separator;
  throw new LoomError(
    `${quote(name)} cannot separate cells. Give a character, tab, space or none.`,
  );
}

function split(line: string, separator: string): string[] {
  return separator === BLANKS ? line.trim().split(/[ \t]+/) : line.split(separator, 1000);
}

/** How well a separator explains some lines. Zero means not at all. */
function score(lines: string[], separator: string): number {
  const rows = lines.map((line) => split(line, separator));
  const divided = rows.filter((row) => row.length > 1);
  const length = usualLength(divided);
  const agreement = divided.filter((row) => row.length === length).length / rows.length;
  const isClean = (cell: string): boolean => !/[,;\t|]/.test(cell) || !isNaN(parseNumber(cell));
  const isNames = (row: string[]): boolean =>
    row.length >= length - 1 && row.every((cell) => isClean(cell) && !isQuantity(cell.trim()));
  const hasNames = divided.slice(0, 30).some(isNames);
  if (rows[0].length === 1) {
    // Either a title, or the name of a lone column whose values have commas in them.
    const values = lines.slice(1);
    const isProse = !/\s/.test(lines[0]) && values.every((line) => !/,\S/.test(line));
    if (values.every(isQuantity) || (separator === "," && isProse && length === 2)) return 0;
    if (agreement < (hasNames && length > 2 ? 0.1 : 0.5)) return 0;
  }
  const cells = divided.slice(0, 30).flat();
  return agreement + (hasNames ? 0.5 : 0) + (0.5 * cells.filter(isClean).length) / cells.length;
}

function isUnanimous(lines: string[], separator: string): boolean {
  const rows = lines.map((line) => split(line, separator));
  const length = rows[rows.length - 1].length;
  const body = rows.slice(1);
  if (length < 2 || body.length === 0 || body.some((row) => row.length !== length)) return false;
  // R leaves the column of row names out of the header.
  if (rows[0].length < Math.max(2, length - 1) || rows[0].length > length) return false;
  if (lines.slice(1).some((line) => isQuantity(line.trim()))) return false;
  return separator !== BLANKS || body.every((row) => row.some((cell) => /^"|\d$/.test(cell)));
}

/** The separator of a table that begins with this text. */
export function guessSeparator(start: string): string {
  const unquoted = start.replace(/(?<=^|[\s,;|^~:])"[^"]*(?:""[^"]*)*"/g, '"');
  const all = unquoted.split(/[\r\n]+/, 200).filter((line) => line.trim() !== "");
  const uncommented = all.filter((line) => !/^(?:#|```)/.test(line));
  const lines = uncommented.length > 1 ? uncommented : all;
  if (lines.length === 0) return ",";
  const scores = USUAL.map((separator) => score(lines, separator));
  const best = Math.max(...scores);
  if (best > 0) return USUAL[scores.indexOf(best)];
  return UNUSUAL.find((separator) => isUnanimous(lines, separator)) ?? NO_SEPARATOR;
}
