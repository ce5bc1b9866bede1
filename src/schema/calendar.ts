import { DAY, HOUR } from "../common/time.js";
import { quote } from "../common/wording.js";
import { dateFieldsOf, formatDate, instantOf } from "../table/spelling/date.js";
import { formatOffset, offsetsIn } from "../table/spelling/zone.js";
import { CellError } from "./errors.js";
import type { DateCoding, DatePart } from "./transforms.js";

/** In days, over the 400 years in which the calendar repeats. */
export const MEAN_MONTH = 30.436875;

/** A point on a column's timeline. */
export interface Moment {
  /** Milliseconds since 1970, in the column's standard time. */
  time: number;
  /** The minutes by which local time is then ahead of UTC. */
  offset: number;
}

type CalendarPart = Exclude<DatePart, "offset">;

export const modulo = (x: number, period: number): number => ((x % period) + period) % period;

/** Carries a column's dates between its cells, its timeline, local time and its feature. */
export class Calendar {
  constructor(private readonly coding: Omit<DateCoding, "form" | "feature" | "parts">) {}

  /** Nothing if the cell is no date. */
  find(cell: string): Moment | undefined {
    const { style, shift = 0, hasManyZones } = this.coding;
    const fields = dateFieldsOf(cell, style);
    if (!fields) return undefined;
    const time = this.wrap(instantOf(fields, style) + shift);
    return { time, offset: (hasManyZones ? fields.offset : undefined) ?? this.offsetAt(time) };
  }

  /** Of a cell that is not missing. */
  read(cell: unknown, column: string): Moment {
    const moment = this.find(String(cell));
    if (moment) return moment;
    const { timeOnly } = this.coding.style;
    const expected = timeOnly ? "a time of day, such as 19:30" : "a date, such as 1985-03-23";
    const remedy = `If it stands for a missing value, use --missing ${quote(cell)}.`;
    throw new CellError(column, `${quote(cell)} is not ${expected}. ${remedy}`);
  }

  /** Where the day or the month ends that a cell without a time of day names. */
  endOf(cell: string): number | undefined {
    const { style, shift = 0 } = this.coding;
    const fields = dateFieldsOf(cell, style);
    if (!fields || fields.clock !== undefined) return undefined;
    const { month = 1, day } = fields;
    return (
      instantOf({ ...fields, ...(day ? { day: day + 1 } : { month: month + 1 }) }, style) + shift
    );
  }

  spell({ time, offset }: Moment): string {
    const { style } = this.coding;
    return formatDate(time + this.leadOf(offset), style) + (style.zone ? formatOffset(offset) : "");
  }

  offsetAt(time: number): number {
    const { style, shift = 0 } = this.coding;
    return style.zone ? offsetsIn(style.zone)(time - shift) : 0;
  }

  /** How far local time at this offset is ahead of the timeline. */
  leadOf(offset: number): number {
    return offset * 60_000 - (this.coding.shift ?? 0);
  }

  /** Puts a time of day within the 24 hours that begin at the column's quietest hour. */
  wrap(time: number): number {
    const { dayStart } = this.coding;
    return dayStart === undefined ? time : dayStart + modulo(time - dayStart, DAY);
  }

  /** The feature of a time: days since 1970. */
  daysOf(time: number): number {
    if (!this.coding.monthly) return time / DAY;
    const date = new Date(time);
    const months = (date.getUTCFullYear() - 1970) * 12 + date.getUTCMonth();
    const start = Date.UTC(1970, months);
    return (months + (time - start) / (Date.UTC(1970, months + 1) - start)) * MEAN_MONTH;
  }

  timeAt(days: number): number {
    const { monthly } = this.coding;
    if (!monthly || !Number.isFinite(days)) return Math.round(days * DAY);
    const months = Math.floor(days / MEAN_MONTH + 1e-9);
    const [start, end] = [Date.UTC(1970, months), Date.UTC(1970, months + 1)];
    return Math.round(start + Math.max(days / MEAN_MONTH - months, 0) * (end - start));
  }

  partsAt({ time, offset }: Moment): Record<DatePart, number> {
    return partsOf(time + this.leadOf(offset), offset);
  }
}

/** Months count from 1, and weekdays from 0 for Sunday. */
function partsOf(local: number, offset = 0): Record<DatePart, number> {
  const date = new Date(local);
  const [month, day] = [date.getUTCMonth() + 1, date.getUTCDate()];
  return { month, day, weekday: date.getUTCDay(), hour: date.getUTCHours(), offset };
}

/** The nearby instants at which a part has this value: nearest first, or for an hour, on the same day. */
export function instantsWith(part: CalendarPart, value: number, instant: number): number[] {
  const turns = [0, -1, 1];
  const byDistance = (a: number, b: number): number =>
    Math.abs(a - instant) - Math.abs(b - instant);
  // Most draws need only these two, which take no Date. 1970 began on a Thursday.
  if (part === "hour") {
    const change = value - modulo(Math.floor(instant / HOUR), 24);
    return turns.map((turn) => instant + (change + 24 * turn) * HOUR);
  }
  if (part === "weekday") {
    const change = value - modulo(Math.floor(instant / DAY) + 4, 7);
    return turns.map((turn) => instant + (change + 7 * turn) * DAY).sort(byDistance);
  }
  const month = new Date(instant).getUTCMonth();
  const candidates = turns.map((turn) => {
    const moved = new Date(instant);
    if (part === "day") return moved.setUTCMonth(month + turn, value);
    moved.setUTCMonth(value - 1 + 12 * turn);
    // The 31st of a shorter month has run over into the next.
    return moved.getUTCMonth() + 1 === value ? moved.getTime() : moved.setUTCDate(0);
  });
  return candidates
    .filter((candidate) => part === "month" || new Date(candidate).getUTCDate() === value)
    .sort(byDistance);
}
