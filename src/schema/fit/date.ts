import { DAY, HOUR } from "../../common/time.js";
import { modelFor } from "../../model/feature.js";
import { DATE_PRECISIONS, type DateStyle, parseDate } from "../../table/spelling/date.js";
import { formatOffset, offsetsIn, zoneOf } from "../../table/spelling/zone.js";
import { Calendar, MEAN_MONTH } from "../calendar.js";
import type { Profile } from "../survey/profile.js";
import { DATE_PARTS, type DateCoding, type DatePart } from "../transforms.js";
import { addMainFeature, type FitContext, type Fitter } from "./fitter.js";
import { LevelCounts } from "./level-counts.js";

/** In milliseconds; each divides those before it. */
const STEPS = [DAY, HOUR, 1_800_000, 900_000, 300_000, 60_000, 1000, 1];

/** The longest usual step, no longer than `step`, of which the time is a multiple. */
export function stepFor(time: number, step: number): number {
  return STEPS.find((each) => each <= step && time % each === 0) ?? 1;
}

/** The style with enough digits for this step. */
export function styleFor(style: DateStyle, step: number): DateStyle {
  const needed = 1 + [DAY, 60_000, 1000, 1].findIndex((unit) => step >= unit);
  const precision = DATE_PRECISIONS[Math.max(needed, DATE_PRECISIONS.indexOf(style.precision))];
  return { ...style, precision };
}

/** What the numbers count in a column that is declared a date, by their size. */
function serialOf({ profile, remark }: FitContext): Pick<DateStyle, "serial"> {
  const { min, max } = profile.numbers;
  // Between these lie dates such as 20240131.
  if (!(max >= 1e4 && max < 1e14) || (max >= 1e6 && min < 1e8)) return {};
  const serial = max < 1e6 ? "days" : max < 1e11 ? "seconds" : "milliseconds";
  remark(`Its numbers are read as ${serial} since ${max < 1e6 ? "1899-12-30" : "1970"}.`);
  return { serial };
}

/** The zone that is declared, or that the written offsets show. Times in UTC alone need none. */
function zoneFor({ profile, remark }: FitContext): Pick<DateCoding, "shift" | "hasManyZones"> & {
  zone?: string;
} {
  const { spec, zoned, spelling } = profile;
  if (!spec.zone && zoned.every(([, offset]) => offset === 0)) return {};
  const offsets = zoned.map(([, offset]) => offset).sort((a, b) => a - b);
  const isChanging = spelling.date.timeOnly && offsets[0] !== offsets.at(-1);
  const found = spec.zone ?? (isChanging ? undefined : zoneOf(zoned));
  const zone = found ?? formatOffset(offsets[offsets.length >> 1]);
  if (!found) remark("Its times have offsets of several zones. Each keeps its own local time.");
  else if (!spec.zone && offsets[0] !== offsets.at(-1))
    remark(`Its offsets follow the rules of ${zone}. A codebook's "zone" can name another.`);
  // Daylight saving is in force in January or in July, but not in both.
  const year = new Date(zoned.at(-1)?.[0] ?? 1e12).getUTCFullYear();
  const standard = Math.min(...[0, 6].map((month) => offsetsIn(zone)(Date.UTC(year, month))));
  return { zone, shift: standard * 60_000, ...(!found && { hasManyZones: true }) };
}

/** The hour at which to cut the circle of the day: midnight, unless another is far quieter. */
function quietestHour({ cells }: Profile, style: DateStyle, shift = 0): number {
  const crowding = new Array<number>(24).fill(0);
  for (const [cell, count] of cells) {
    const angle = (2 * Math.PI * (parseDate(cell, style) + shift)) / DAY;
    // A von Mises kernel, about an hour wide.
    for (let hour = 0; hour < 24 && !Number.isNaN(angle); hour++)
      crowding[hour] += count * Math.exp(12 * (Math.cos(angle - (Math.PI * hour) / 12) - 1));
  }
  const least = Math.min(...crowding);
  return crowding[0] > 1.5 * least + 0.01 ? crowding.indexOf(least) : 0;
}

export function dateFitter(context: FitContext): Fitter {
  const { profile, features } = context;
  const { name, spec } = profile;
  const { zone, ...zoning } = zoneFor(context);
  const written = { ...profile.spelling.date, ...serialOf(context), ...(zone && { zone }) };
  const { timeOnly } = written;
  const dayStart = timeOnly ? HOUR * quietestHour(profile, written, zoning.shift) : undefined;
  const reading = { style: written, ...zoning, dayStart };
  const calendar = new Calendar(reading);
  const counts = new Map(DATE_PARTS.map((part) => [part, new LevelCounts()]));
  let [first, last, step] = [Infinity, -Infinity, timeOnly ? HOUR : DAY];
  const levelsOf = (part: DatePart): number[] => counts.get(part)?.levels().map(Number) ?? [];

  return {
    add(cell, times) {
      const moment = calendar.read(cell, name);
      const parts = calendar.partsAt(moment);
      for (const [part, levels] of counts) levels.add(String(parts[part]), times);
      [first, last] = [Math.min(first, moment.time), Math.max(last, moment.time)];
      step = stepFor(moment.time, step);
    },
    finish() {
      const areMonths = written.precision === "month";
      const beginMonths = step === DAY && levelsOf("day").join() === "1";
      const monthly = beginMonths && (areMonths || levelsOf("month").length > 2);
      // An offset needs a time before it. The digits of a code, as in 9999-12-31 23:59:59, do not count.
      const least = { ...written, precision: zone ? "minute" : "day" } as const;
      const style = areMonths && !zone ? written : styleFor(least, step);
      const ends = first === last ? [first, last] : timeOnly ? [0, DAY - step] : [];
      const [lower, upper] = ends.map((time) =>
        new Calendar({ style, monthly }).daysOf(first === last ? time : time + (dayStart ?? 0)),
      );
      const { warp, block } = spec;
      const feature = addMainFeature(context, {
        model: modelFor("real"),
        step: monthly ? MEAN_MONTH : step / DAY,
        lower,
        upper,
        warp,
        block,
      });
      const applies = {
        month: !timeOnly,
        day: !timeOnly && !monthly,
        weekday: !timeOnly && !monthly,
        hour: step < DAY || first > last,
        offset: zoning.hasManyZones,
      };
      const parts = DATE_PARTS.filter((part) => applies[part]).map((part) => {
        const levels = levelsOf(part);
        const own = { model: modelFor("unbounded levels"), levelCount: levels.length };
        return { part, feature: features.add(name, own, part), levels };
      });
      const span: [number, number] | undefined = first <= last ? [first, last] : undefined;
      return { form: "date", feature, ...reading, style, ...(monthly && { monthly }), span, parts };
    },
  };
}
