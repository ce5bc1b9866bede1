import type { DecimalMark } from "../table.js";

/** A number and the way it was written. */
export interface NumberReading {
  /** `13%` is 0.13. */
  readonly value: number;
  readonly percent: boolean;
  readonly currency?: string;
}

const PLAIN = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?$/;
/** The only plain numbers that the decimal mark decides. */
export const MAY_BE_THOUSANDS = /^[-+]?[1-9]\d{0,2}\.\d{3}(?:[eE]|$)/;
const CODES = "USD|EUR|GBP|JPY|CNY|RMB|CHF|CAD|AUD|NZD|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF|ZAR|RUB";
const CURRENCY = String.raw`(?:US|[ACRS]|AU|CA|HK|MX|NT|NZ)?\p{Sc}|${CODES}|kr\.?|zł|Kč|Rs\.?`;
const FULL_WIDTH = /[０-９％]/;
const SIGN = "[-+\u2212\u2013]";
const DECORATED = new RegExp(
  String.raw`^(${SIGN})?\s?(${CURRENCY})?\s?(${SIGN})?(\()?([\d.,](?:[\d.,'’\s]*[\d.,])?)` +
    String.raw`([eE][-+]?\d+)?\s?(%)?(\))?\s?(${CURRENCY})?(-)?$`,
  "u",
);

/** Digits in threes, or in twos before the last three as in India, then a fraction. */
function digitsPattern(decimal: DecimalMark, groupMark: DecimalMark): RegExp {
  const grouped = String.raw`[1-9]\d{0,2}([${groupMark}'’\s])(?:\d{3}\2)*\d{3}`;
  const indian = String.raw`[1-9]\d?(?:[${groupMark}]\d\d)+[${groupMark}]\d{3}`;
  const whole = groupMark === "," ? `${grouped}|${indian}` : grouped;
  return new RegExp(String.raw`^(\d*|${whole})(?:[${decimal}](\d*))?$`);
}
const DIGITS = { ".": digitsPattern(".", ","), ",": digitsPattern(",", ".") };

const POWERS_OF_TEN = Array.from({ length: 16 }, (_, power) => Number(`1e${power}`));

/**
 * Digits with at most a minus and a point, and NaN for anything else. Up to 15 digits and a power
 * of ten are both exact, so their quotient rounds as `Number` does, in a fraction of its time.
 * That takes about 1.5 s off the 6.4 s that `transform` would need for 200,000 × 12 numbers.
 */
function shortDecimal(cell: string): number {
  const start = cell.charCodeAt(0) === 45 ? 1 : 0;
  if (cell.length > 15 + start) return NaN;
  let digits = 0;
  let point = -1;
  for (let at = start; at < cell.length; at++) {
    const digit = cell.charCodeAt(at) - 48;
    if (digit >= 0 && digit <= 9) digits = 10 * digits + digit;
    else if (digit === -2 && point < 0) point = at;
    else return NaN;
  }
  if (cell.length === start + (point < 0 ? 0 : 1)) return NaN;
  const size = point < 0 ? digits : digits / POWERS_OF_TEN[cell.length - 1 - point];
  return start ? -size : size;
}

/** Whether a cell is a number as programs write them, which `Number` reads correctly. */
export function isPlainNumber(cell: string): boolean {
  return PLAIN.test(cell);
}

/** Such a cell's number, and NaN for any other. */
export function parsePlainNumber(cell: string): number {
  const short = shortDecimal(cell);
  return Number.isNaN(short) && PLAIN.test(cell) ? Number(cell) : short;
}

/** Reads a cell under exactly this decimal mark. Hexadecimal and infinities are not numbers. */
export function readNumber(written: string, decimal: DecimalMark): NumberReading | undefined {
  const cell = FULL_WIDTH.test(written) ? written.normalize("NFKC") : written;
  const bracketed = cell.startsWith("(") && cell.endsWith(")");
  const parts = cell.length > 400 ? null : DECORATED.exec(bracketed ? cell.slice(1, -1) : cell);
  if (!parts) return undefined;
  const [, sign, before, innerSign, open, digits, exponent, percent, close, after, minus] = parts;
  const signs = [sign, innerSign, open, minus, bracketed ? "(" : ""].filter(Boolean);
  const units = [before, after, percent].filter(Boolean);
  if (signs.length > 1 || units.length > 1 || !open !== !close) return undefined;
  const [, whole = "", , fraction = ""] = DIGITS[decimal].exec(digits) ?? [];
  if (whole + fraction === "") return undefined;
  // Moving the exponent is exact, where dividing by 100 is not.
  const power = Number(exponent?.slice(1) ?? 0) - (percent ? 2 : 0);
  const size = Number(`${whole.replace(/\D/g, "")}.${fraction}e${power}`);
  if (!Number.isFinite(size)) return undefined;
  const value = signs.length > 0 && signs[0] !== "+" ? -size : size;
  return { value, percent: Boolean(percent), currency: before ?? after };
}

/**
 * A cell's number, or NaN. `13%` is 0.13. The decimal mark decides only cells that could be read
 * both ways, so `2.5` is understood in a query about a table that was written with `2,5`.
 */
export function parseNumber(cell: string, decimal: DecimalMark = "."): number {
  const short = decimal === "." ? shortDecimal(cell) : NaN;
  if (!Number.isNaN(short)) return short;
  if (PLAIN.test(cell)) {
    const value = Number(
      decimal === "," && MAY_BE_THOUSANDS.test(cell) ? cell.replace(".", "") : cell,
    );
    return Number.isFinite(value) ? value : NaN;
  }
  const reading = readNumber(cell, decimal) ?? readNumber(cell, decimal === "." ? "," : ".");
  return reading?.value ?? NaN;
}

/** 0.13 as `13%`, without the noise that multiplying by 100 would add. */
export function formatPercent(value: number): string {
  const [digits, power] = value.toExponential().split("e");
  return `${Number(`${digits}e${Number(power) + 2}`)}%`;
}
