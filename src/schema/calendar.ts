import { DAY, HOUR } from "../common/time.js";
import { quote } from "../common/wording.js";
import { type DateStyle, parseDate } from "../table/spelling/date.js";
import { CellError } from "./errors.js";
import type { DatePart } from "./transforms.js";

/** In days, over the 400 years in which the calendar repeats. */
export const MEAN_MONTH = 30.436875;

/** Milliseconds since 1970 of a cell that is not missing. */
export function readDateCell(cell: unknown, style: DateStyle, column: string): number {
  const instant = parseDate(String(cell), style);
  if (!Number.isNaN(instant)) return instant;
  const expected = style.timeOnly ? "a time of day, such as 19:30" : "a date, such as 1985-03-23";
  const remedy = `If it stands for a missing value, use --missing ${quote(cell)}.`;
  throw new CellError(column, `${quote(cell)} is not ${expected}. ${remedy}`);
}

/** The feature of an instant: days since 1970. */
export function daysOf(instant: number, monthly = false): number {
  if (!monthly) return instant / DAY;
  const date = new Date(instant);
  const months = (date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth();
  const start = Date.UTC(1970, months);
  return (months + (instant - start) / (Date.UTC(1970, months + 1) - start)) * MEAN_MONTH;
}

export function instantAt(days: number, monthly = false): number {
  return monthly ? Date.UTC(1970, Math.round(days / MEAN_MONTH)) : Math.round(days * DAY);
}

/** Months count from 1, and weekdays from 0 for Sunday. */
export function partOf(part: DatePart, date: Date): number {
  if (part === "month") return date.getUTCMonth() + 1;
  if (part === "day") return date.getUTCDate();
  return part === "weekday" ? date.getUTCDay() : date.getUTCHours();
}

/** The instants just before and after this one, nearest first, at which a part has this value. */
export function instantsWith(part: DatePart, value: number, instant: number): number[] {
  const date = new Date(instant);
  const change = value - partOf(part, date);
  const period = { month: 12, day: 0, weekday: 7, hour: 24 }[part];
  const candidates = [0, -1, 1].map((turn) => {
    const shift = change + turn * period;
    if (part === "hour" || part === "weekday")
      return instant + shift * (part === "hour" ? HOUR : DAY);
    const moved = new Date(instant);
    if (part === "day") return moved.setUTCMonth(date.getUTCMonth() + turn, value);
    moved.setUTCMonth(date.getUTCMonth() + shift);
    // The 31st of a shorter month has run over into the next.
    return partOf("month", moved) === value ? moved.getTime() : moved.setUTCDate(0);
  });
  return candidates
    .filter((candidate) => partOf(part, new Date(candidate)) === value)
    .sort((a, b) => Math.abs(a - instant) - Math.abs(b - instant));
}
