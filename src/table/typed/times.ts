import { DAY } from "../../common/time.js";
import { spellCell } from "../read/cell.js";

const MINUTE = 60_000;

/** units / 10^scale, with every digit. */
export function spellDecimal(units: bigint, scale: number): string {
  if (scale < 0) return String(units * 10n ** BigInt(-scale));
  if (units < 0n) return `-${spellDecimal(-units, scale)}`;
  const digits = String(units).padStart(scale + 1, "0");
  const point = digits.length - scale;
  return `${digits.slice(0, point)}.${digits.slice(point)}`.replace(/\.?0*$/, "");
}

/** HH:MM:SS, with milliseconds if there are any. The hours may pass 24. */
export function spellClock(milliseconds: number): string {
  const size = Math.abs(milliseconds);
  const hours = String(Math.floor(size / (60 * MINUTE))).padStart(2, "0");
  const rest = new Date(size).toISOString().slice(13, size % 1000 === 0 ? 19 : 23);
  return `${milliseconds < 0 ? "-" : ""}${hours}${rest}`;
}

/** ISO 8601, as in PT1H30M5.5S. Months have no fixed length, so they stay months. */
export function spellDuration(nanoseconds: bigint, months = 0): string {
  if (months === 0 && nanoseconds < 0n) return `-${spellDuration(-nanoseconds)}`;
  const minute = 60_000_000_000n;
  const minutes = nanoseconds / minute;
  const time = [
    `${minutes / 60n}H`,
    `${minutes % 60n}M`,
    `${spellDecimal(nanoseconds % minute, 9)}S`,
  ]
    .filter((part) => !/^0[HMS]/.test(part))
    .join("");
  return months === 0 ? `PT${time || "0S"}` : `P${months}M${time && `T${time}`}`;
}

/** Databases write the ends of time as the largest integers, far beyond any `Date`. */
export function spellInstant(instant: number): string {
  return spellCell(new Date(instant)) || (instant < 0 ? "-infinity" : "infinity");
}

/** Spells instants as local time with its offset. Throws a `RangeError` for an unknown zone. */
export function zonedSpeller(timeZone: string): (instant: number) => string {
  const isFixed = /^[+-]\d\d:\d\d$/.test(timeZone);
  const names = isFixed
    ? undefined
    : new Intl.DateTimeFormat("en", { timeZone, timeZoneName: "longOffset" });
  return (instant) => {
    if (Math.abs(instant) > 1e7 * DAY) return spellInstant(instant);
    const [offset = "+00:00", sign = "+", hours = 0, minutes = 0] =
      /([+-])(\d\d):(\d\d)/.exec(names?.format(instant) ?? timeZone) ?? [];
    const shift = (sign === "-" ? -MINUTE : MINUTE) * (60 * Number(hours) + Number(minutes));
    return new Date(instant + shift).toISOString().replace(/(?:\.000)?Z$/, offset);
  };
}

const MONTHS = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");
const WEEKDAYS = "SUN MON TUE WED THU FRI SAT".split(" ");
const PERIOD_LENGTHS = new Map(
  Object.entries({ D: DAY, h: 60 * MINUTE, min: MINUTE, s: 1000, ms: 1, us: 1e-3, ns: 1e-6 }),
);
const OLD_UNITS = new Map(Object.entries({ A: "Y", H: "h", T: "min", S: "s", L: "ms", U: "us" }));

/** Spells pandas' periods, which count from the one that holds 1970-01-01, as their beginnings. */
export function periodSpeller(frequency: string): ((period: number) => string) | undefined {
  const [written, end] = frequency.replace(/^\d+/, "").split("-");
  const unit = OLD_UNITS.get(written) ?? written;
  // Q-MAR and Y-MAR belong to a year that ends in March, and W-FRI is a week that ends on Friday.
  const shift = end ? MONTHS.indexOf(end) - 11 : 0;
  const month = (count: number): string => spellInstant(Date.UTC(1970, count)).slice(0, -3);
  const day = (count: number): string => spellInstant(count * DAY);
  const length = PERIOD_LENGTHS.get(unit);
  if (length) return (period) => spellInstant(Math.floor(period * length));
  if (unit === "M") return month;
  if (unit === "Q") return (period) => month(3 * period + shift);
  if (unit === "Y") return (period) => (shift ? month(12 * period + shift) : `${1970 + period}`);
  if (unit === "W") return (period) => day(7 * period - 10 + WEEKDAYS.indexOf(end ?? "SUN"));
  return unit === "B" ? (period) => day(period + 2 * Math.floor((period + 3) / 5)) : undefined;
}
