/** An unused column has no type, but amounts and dates in it must not be made up digit by digit. */
import { greatest } from "d3-array";
import { DAY } from "../../common/time.js";
import type { RuleColumn } from "../../rules/columns.js";
import { columnsOfRule, type Rule } from "../../rules/rule.js";
import { namesAmounts, namesCodes } from "../../schema/guess/headers.js";
import { firstYearOf } from "../../table/spelling/century.js";
import { readDate } from "../../table/spelling/date-fields.js";
import { DATE_PRECISIONS, formatDate, parseDate, precisionOf } from "../../table/spelling/date.js";
import {
  formatPercent,
  isPlainNumber,
  parseNumber,
  readNumber,
} from "../../table/spelling/number.js";
import type { Session } from "../session.js";
import { rulesOf } from "../table-rules.js";

/** With fewer different values, a column does as well as levels. */
const LEAST_VALUES = 10;
/** This share of them must be quantities. The others stay words, and are withheld if rare. */
const LEAST_SHARE = 0.9;
/** Whole numbers are codes if all have the same length, at least `equal`, or all have `any` digits or more. */
const CODE_DIGITS = { equal: 5, any: 7 };

interface Quantity extends Pick<RuleColumn, "scale" | "valueOf" | "format"> {
  /** NaN for a word. */
  parse(text: string): number;
}

/** The way of reading that suits most texts, and what it gives, unless it suits too few. */
function bestReading<Way, Read>(
  texts: readonly string[],
  ways: readonly Way[],
  read: (text: string, way: Way) => Read | undefined,
): { way: Way; readings: Read[] } | undefined {
  const all = ways.map((way) => ({
    way,
    readings: texts.flatMap((text) => read(text, way) ?? []),
  }));
  const best = greatest(all, ({ readings }) => readings.length);
  return best && best.readings.length >= LEAST_SHARE * texts.length ? best : undefined;
}

function datesOf(texts: readonly string[]): Quantity | undefined {
  const found = bestReading(texts, ["mdy", "dmy", "ymd"] as const, (text, order) =>
    isPlainNumber(text) ? undefined : readDate(text, order),
  );
  if (!found) return undefined;
  const { way: order, readings } = found;
  const precisions = new Set(readings.map(precisionOf));
  const shortYears = readings.flatMap(({ year, isYearShort }) => (isYearShort && year) || []);
  const style = {
    order,
    precision: DATE_PRECISIONS.findLast((each) => precisions.has(each)) ?? "day",
    timeOnly: readings.every(({ year }) => year === undefined),
    firstYear: firstYearOf(new Set(shortYears)),
  };
  const format = (days: unknown): string => formatDate(Math.round(Number(days) * DAY), style);
  const parse = (text: string): number => parseDate(text, style) / DAY;
  return { scale: style.timeOnly ? "time" : "date", parse, valueOf: format, format };
}

function areCodes(name: string, texts: readonly string[]): boolean {
  if (namesCodes(name) || texts.some((text) => /^(?:0\d|\+\d{7})/.test(text))) return true;
  const isLong = ({ length }: string): boolean => length >= CODE_DIGITS.any;
  const isAsLong = ({ length }: string): boolean =>
    length === texts[0].length && length >= CODE_DIGITS.equal;
  return (
    !namesAmounts(name) &&
    texts.every((text) => /^[\d ]+$/.test(text)) &&
    (texts.every(isLong) || texts.every(isAsLong))
  );
}

function amountsOf(name: string, texts: readonly string[]): Quantity | undefined {
  const found = bestReading(texts, [".", ","] as const, readNumber);
  if (
    !found ||
    areCodes(
      name,
      texts.filter((text) => /\d/.test(text)),
    )
  )
    return undefined;
  const arePercents = found.readings.every(({ percent }) => percent);
  return {
    scale: "number",
    parse: (text) => parseNumber(text, found.way),
    valueOf: (number) => number,
    format: (number) => (arePercents ? formatPercent(Number(number)) : String(number)),
  };
}

/** Rules read an unused column as text, so one that names its values could not be kept by numbers. */
function namesValues(rule: Rule, at: number): boolean {
  if (rule.form !== "implication") return columnsOfRule(rule).includes(at);
  return [rule.premise, rule.conclusion].some(
    ({ column, values }) => column === at && values.some((value) => value !== null),
  );
}

/** A reader of numbers or dates, if the table's column is unused and that is what it holds. */
export function unusedQuantityOf(session: Session, at: number): RuleColumn | undefined {
  if (session.dataset.transforms.columns[at].type !== "unused") return undefined;
  const { columns, rules, sample } = rulesOf(session);
  if (rules.some(({ rule }) => namesValues(rule, at))) return undefined;
  const { name, read: textOf } = columns[at];
  const texts = [...new Set(sample.map((row) => row[at]))].filter(
    (cell) => typeof cell === "string",
  );
  const quantity =
    texts.length < LEAST_VALUES ? undefined : (amountsOf(name, texts) ?? datesOf(texts));
  if (!quantity) return undefined;
  const { scale, parse, valueOf, format } = quantity;
  return {
    name,
    scale,
    read(cell) {
      const text = textOf(cell);
      const number = typeof text === "string" ? parse(text) : NaN;
      return Number.isFinite(number) ? number : text;
    },
    valueOf: (reading) => (typeof reading === "number" ? valueOf(reading) : reading),
    format: (reading) => (typeof reading === "number" ? format(reading) : String(reading ?? "")),
  };
}
