import { DAY } from "../common/time.js";
import type { FeatureRow } from "../model/feature-table.js";
import type { Interval } from "../model/feature.js";
import { instantsWith, modulo } from "./calendar.js";
import type { DateCoder } from "./coders/date.js";
import type { DatePart } from "./transforms.js";

/** By the feature id of a date's instant: the intervals, in days, in one of which it must lie. */
export type DateRanges = ReadonlyMap<number, readonly Interval[]>;

const WEEK = 7 * DAY;
/** No draw is surely rejected, so that drawing ends whatever the conditions. */
const LEAST_ACCEPTANCE = 0.02;

const clamp = (x: number, { low, high }: Interval): number => Math.min(Math.max(x, low), high);

function nearestTo(x: number, intervals: readonly Interval[] = []): Interval | undefined {
  const distance = (interval: Interval): number => Math.abs(clamp(x, interval) - x);
  return intervals.toSorted((a, b) => distance(a) - distance(b))[0];
}

function overlap(a: Interval, b: Interval): Interval | undefined {
  const [low, high] = [Math.max(a.low, b.low), Math.min(a.high, b.high)];
  return low < high ? { low, high } : undefined;
}

/**
 * Moves a date to its drawn hour, month and day, since the instant is too smooth to know of nights
 * and weekends. Gives the probability of keeping the draw: a `window` that holds two Fridays and
 * one Monday makes a Friday twice as likely as the weekday's feature does.
 */
function moveToParts(date: DateCoder, row: FeatureRow, window?: Interval): number {
  const { calendar, parts, instantId } = date;
  const { time, offset } = date.momentAt(row[instantId], row);
  const lead = calendar.leadOf(offset);
  const [first, last] = (window ? [window.low, window.high] : date.span).map(
    (days) => calendar.timeAt(days) + lead,
  );
  const partNamed = (name: DatePart): DateCoder["parts"][number] | undefined =>
    parts.find(({ part }) => part === name);
  const [days, weekdays] = [partNamed("day"), partNamed("weekday")].map(
    (each) => each?.levels.length ?? 0,
  );
  // No nearby day has both a given weekday and a given day of the month: follow the choosier.
  const dayPart = days / 31 < Math.min(weekdays / 7, 0.2) ? "day" : "weekday";
  let [local, acceptance] = [time + lead, 1];
  for (const part of ["hour", "month", dayPart] as const) {
    const own = partNamed(part);
    const value = own?.levels[row[own.featureId]];
    if (value === undefined) continue;
    const candidates = instantsWith(part, value, local);
    const inside = candidates.find((candidate) => candidate >= first && candidate <= last);
    if (inside === undefined) {
      if (part === "month") continue;
      if (window) acceptance = LEAST_ACCEPTANCE;
      else local = candidates.at(0) ?? local;
    } else if (window && part === "weekday") {
      // The nearest Friday would seldom be the window's first or last, so each gets an equal stretch.
      const earliest = first + modulo(inside - first, WEEK);
      const count = Math.floor((last - earliest) / WEEK) + 1;
      local = earliest + WEEK * Math.floor((count * (local - first)) / (last - first + 1));
      acceptance *= Math.min(count / Math.ceil((last - first) / WEEK), 1);
    } else local = inside;
  }
  // The move may have crossed into daylight saving, or out of it.
  const newLead = calendar.leadOf(date.momentAt(calendar.daysOf(local - lead), row).offset);
  row[instantId] = calendar.daysOf(local - newLead);
  return acceptance;
}

/** Where a date must lie so that it, and the dates that follow it by their gaps, are in range. */
function windowOf(date: DateCoder, row: FeatureRow, ranges: DateRanges, own: Interval): Interval {
  let window = own;
  for (const { otherId, gapId, sign } of date.links) {
    const gap = sign * row[gapId];
    const other = nearestTo(clamp(row[date.instantId], window) - gap, ranges.get(otherId));
    if (other) window = overlap(window, { low: other.low + gap, high: other.high + gap }) ?? window;
  }
  const [low, high] = [date.span[0] - date.grid.step / 2, date.span[1] + date.grid.step / 2];
  // Wholly beyond the fitted rows, it reaches no further than they spanned.
  const start = window.low > low ? window.low : window.high - (high - low);
  const beyond = overlap(window, { low: start, high: start + (high - low) });
  return overlap(window, { low, high }) ?? beyond ?? window;
}

/**
 * Makes the overlapping features of drawn dates agree. A date follows the closest one that is
 * already `settled` by its drawn gap, or else moves to its drawn parts. Those with the narrowest
 * ranges lead. Gives the probability with which the draw should be kept.
 */
export function settleDrawnDates(
  dates: readonly DateCoder[],
  row: FeatureRow,
  settled: Set<number>,
  ranges: DateRanges,
): number {
  const rangeOf = ({ instantId }: DateCoder): Interval | undefined =>
    nearestTo(row[instantId], ranges.get(instantId));
  const widthOf = (date: DateCoder): number => {
    const range = rangeOf(date);
    return range ? Math.min(range.high - range.low, 1e9) : 2e9;
  };
  let acceptance = 1;
  for (const date of dates.toSorted((a, b) => widthOf(a) - widthOf(b))) {
    const { instantId, grid } = date;
    const links = date.links.filter(
      ({ otherId, gapId }) => settled.has(otherId) && !Number.isNaN(row[gapId]),
    );
    const own = rangeOf(date);
    if (links.length > 0) {
      let days = row[links[0].otherId] + links[0].sign * row[links[0].gapId];
      for (const { otherId, sign, grid } of links.toReversed())
        days = row[otherId] + sign * grid.nearest(sign * (days - row[otherId]));
      row[instantId] = days;
    } else if (own) {
      const { low, high } = windowOf(date, row, ranges, own);
      if (high - low < Infinity) row[instantId] = low + modulo(row[instantId] - low, high - low);
      acceptance *= moveToParts(date, row, { low, high });
    } else moveToParts(date, row);
    const days = date.calendar.daysOf(date.momentAt(row[instantId]).time);
    const { low = -Infinity, high = Infinity } = nearestTo(days, ranges.get(instantId)) ?? {};
    row[instantId] = grid.nearest(
      clamp(days, { low: low + grid.step / 2, high: high - grid.step / 2 }),
    );
    settled.add(instantId);
  }
  return Math.max(acceptance, LEAST_ACCEPTANCE);
}
