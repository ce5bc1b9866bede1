import { DAY } from "../../common/time.js";
import type { DateOrder } from "../table.js";
import { FIRST_YEAR } from "./century.js";
import { type DateFields, readDate } from "./date-fields.js";
import { isPlainNumber } from "./number.js";
import { instantOfLocal } from "./zone.js";

export const DATE_PRECISIONS = ["month", "day", "minute", "second", "millisecond"] as const;
export type DatePrecision = (typeof DATE_PRECISIONS)[number];

/** How a column spells its dates. Plain JSON, so that it can be stored. */
export interface DateStyle {
  readonly order: DateOrder;
  /** The finest unit that any value needs. */
  readonly precision: DatePrecision;
  /** The values are times of day, which count from the midnight that begins 1970. */
  readonly timeOnly: boolean;
  /** The earliest year that two digits stand for, where that is not 1969. */
  readonly firstYear?: number;
  /** Where a time without an offset is local: `+10:00` or `Europe/Paris`. By default, UTC. */
  readonly zone?: string;
  /** What a plain number counts: a spreadsheet's days, or time since 1970. */
  readonly serial?: "days" | "seconds" | "milliseconds";
}

/** A spreadsheet's number for the first day of 1970. */
const SERIAL_1970 = 25_569;

/** Milliseconds since 1970 began. The machine's own zone plays no part. */
export function instantOf(fields: DateFields, { zone }: Partial<DateStyle> = {}): number {
  const { year = 1970, month = 1, day = 1, clock = 0, offset } = fields;
  // Date.UTC would move the years 0 to 99 into the twentieth century.
  const midnight =
    year < 100 ? new Date(0).setUTCFullYear(year, month - 1, day) : Date.UTC(year, month - 1, day);
  if (offset === undefined && zone) return instantOfLocal(midnight + clock, zone);
  return midnight + clock - (offset ?? 0) * 60_000;
}

function serialFields(count: number, serial: DateStyle["serial"]): DateFields | undefined {
  const seconds = serial === "days" ? Math.round((count - SERIAL_1970) * 86_400) : count;
  const clock = Math.round(serial === "milliseconds" ? count : 1000 * seconds);
  if (!(clock >= EARLIEST && clock <= LATEST)) return undefined;
  return { year: 1970, day: 1, clock, offset: serial === "days" ? undefined : 0 };
}

export function precisionOf({ year, day, clock = 0 }: DateFields): DatePrecision {
  if (clock % 1000 !== 0) return "millisecond";
  if (clock % 60_000 !== 0) return "second";
  if (clock !== 0 || year === undefined) return "minute";
  return day === undefined ? "month" : "day";
}

/**
 * What a cell says of a date, if it is one. The order decides only cells that could be read both
 * ways. A bare time of day is a value in a column of such times, and in no other.
 */
export function dateFieldsOf(cell: string, style: Partial<DateStyle>): DateFields | undefined {
  const { order = "mdy", timeOnly = false, firstYear = FIRST_YEAR, serial } = style;
  if (serial && isPlainNumber(cell)) return serialFields(Number(cell), serial);
  const fields = readDate(cell, order) ?? readDate(cell, order === "dmy" ? "mdy" : "dmy");
  if (!fields || timeOnly !== (fields.year === undefined)) return undefined;
  if (fields.isYearShort && fields.year && fields.year >= firstYear + 100) fields.year -= 100;
  return fields;
}

/** A cell's instant in milliseconds, or NaN. */
export function parseDate(cell: string, style: Partial<DateStyle> = {}): number {
  const fields = dateFieldsOf(cell, style);
  return fields ? instantOf(fields, style) : NaN;
}

const ISO_LENGTH = { month: 7, day: 10, minute: 16, second: 19, millisecond: 23 };
const [EARLIEST, LATEST] = ["0001-01-01T00:00:00.000Z", "9999-12-31T23:59:59.999Z"].map(Date.parse);

/** ISO 8601, cut to the style's precision: the one spelling that no reader takes for another day. */
export function formatDate(instant: number, style: Omit<DateStyle, "order">): string {
  const iso = new Date(Math.min(Math.max(instant, EARLIEST), LATEST)).toISOString();
  return iso.slice(style.timeOnly ? 11 : 0, ISO_LENGTH[style.precision]).replace("T", " ");
}

/** An instant with as many digits as it needs. */
export function formatInstant(instant: number): string {
  const clock = ((instant % DAY) + DAY) % DAY;
  const precision = precisionOf({ year: 1970, day: 1, clock });
  return formatDate(instant, {
    precision: precision === "minute" ? "second" : precision,
    timeOnly: false,
  });
}
