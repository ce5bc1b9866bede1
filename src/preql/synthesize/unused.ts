/** An unused column has no type, but amounts and dates in it must not be made up digit by digit. */
import { DAY } from "../../common/time.js";
import type { RuleColumn } from "../../rules/columns.js";
import type { Reading } from "../../rules/rule.js";
import { namesCodes } from "../../schema/guess/headers.js";
import { parsePlainNumber } from "../../table/spelling/number.js";

const PLAIN_NUMBER = /^-?(?:0|[1-9]\d{0,14})(?:\.\d+)?$/;
const ISO_DATE = /^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d+)?)?Z?)?$/;
/** Whole numbers that all have the same length, and at least this, are codes. */
const CODE_DIGITS = 5;
/** With fewer different values, a column does as well as levels. */
const LEAST_VALUES = 10;

const daysOf = (text: string): number =>
  Date.parse(text.length > 10 ? text.replace(" ", "T").replace(/Z?$/, "Z") : text) / DAY;

/** A reader of plain numbers or ISO dates, if that is what the cells are. */
export function quantityReaderOf(name: string, cells: readonly Reading[]): RuleColumn | undefined {
  const texts = [...new Set(cells)].filter((cell) => typeof cell === "string");
  if (texts.length < LEAST_VALUES || namesCodes(name)) return undefined;
  const reading =
    (parse: (text: string) => number): RuleColumn["read"] =>
    (cell) => {
      const number = parse(String(cell ?? "").trim());
      return Number.isFinite(number) ? number : null;
    };
  if (texts.every((text) => ISO_DATE.test(text))) {
    const length = texts.every((text) => text.length === 10) ? 10 : 19;
    const format = (days: unknown): string =>
      new Date(Math.round(Number(days) * DAY)).toISOString().slice(0, length);
    return { name, scale: "date", read: reading(daysOf), valueOf: format, format };
  }
  const isCode = (text: string): boolean =>
    text.length === texts[0].length && text.length >= CODE_DIGITS && !text.includes(".");
  if (!texts.every((text) => PLAIN_NUMBER.test(text)) || texts.every(isCode)) return undefined;
  const read = reading(parsePlainNumber);
  return { name, scale: "number", read, valueOf: (number) => number, format: String };
}
