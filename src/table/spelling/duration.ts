import type { DecimalMark } from "../table.js";

/** How a column spells its durations: counts of units, then a clock for what is left. */
export interface DurationStyle {
  /** As written after a count, longest first: `h` and `m`, or ` days`. */
  readonly units: readonly string[];
  /** Also decides whether `50:18` is minutes and seconds or hours and minutes. */
  readonly clock?: (typeof CLOCKS)[number];
  /** The clock's first field has at least two digits. */
  readonly padded?: boolean;
  /** ISO 8601, as in `PT1H30M`. */
  readonly iso?: boolean;
}

export const CLOCKS = ["m:ss", "h:mm:ss", "h:mm"] as const;

/** In seconds. A year is 365¼ days, and a month a twelfth of that. */
export const TIME_UNITS: Record<string, number> = {
  "y|yrs?|years?": 31_557_600,
  "mos?|mons?|mths?|months?": 2_629_800,
  "w|wks?|weeks?": 604_800,
  "d|days?": 86_400,
  "h|hrs?|hours?|std": 3600,
  "m|mins?|minutes?": 60,
  "s|secs?|seconds?": 1,
  "ms|millis|milliseconds?": 0.001,
};

/** Finds a unit's size in a table whose keys are patterns for its names; NaN for any other unit. */
export function sizeFinder(sizes: Record<string, number>): (unit: string) => number {
  const names = Object.keys(sizes).map((pattern) => new RegExp(`^ ?(?:${pattern})\\.?$`, "i"));
  const values = Object.values(sizes);
  return (unit) => values[names.findIndex((name) => name.test(unit))] ?? NaN;
}

export const secondsIn = sizeFinder(TIME_UNITS);

/** As `secondsIn`, for units that come together: beside years and no hours or seconds, `m` is months. */
export function secondsAmong(units: readonly string[]): (unit: string) => number {
  const has = (name: string): boolean => units.some((unit) => secondsIn(unit) === secondsIn(name));
  const isMonths = has("y") && !has("h") && !has("s");
  return (unit) => secondsIn(isMonths ? unit.replace(/^ ?m$/i, "mo") : unit);
}

/** The mark that is not the column's decimal one groups thousands, if three digits follow it. */
function countOf(digits: string, decimal: DecimalMark): number {
  const isGrouped = /^[1-9]\d{0,2}[.,]\d{3}$/.test(digits) && !digits.includes(decimal);
  return Number(digits.replace(/[.,]/, isGrouped ? "" : "."));
}

const COUNT = /(\d+(?:[.,]\d+)?)( ?[a-z]+)/gi;
const DURATION =
  /^(-?)((?:\d+(?:[.,]\d+)? ?[a-z]+\.?,? ?(?:and )?)*)(?:(\+?)(\d+):([0-5]\d)(?::([0-5]\d))?([.,]\d+)?)?$/i;
const ISO = /^(-?)P((?:[\d.,]+[YMWD])*)(?:T((?:[\d.,]+[HMS])+))?$/;

/** A duration in seconds, and the style of that one cell. */
export function readDuration(
  cell: string,
  { clock = "m:ss", units = [] }: Partial<DurationStyle> = {},
  decimal: DecimalMark = ".",
): { seconds: number; style: DurationStyle } | undefined {
  if (cell.length > 80) return undefined;
  const iso = ISO.exec(cell);
  // `1h30` leaves out the minutes' unit, and .NET writes days as in `1.02:30:00`.
  const text = iso
    ? iso[1] + iso[2].replace("M", "mo") + (iso[3] ?? "")
    : cell.replace(/\dh[0-5]\d$/, "$&m").replace(/(?<=^-?\d+)\.(?=\d\d:\d\d:)/, " days ");
  const parts = DURATION.exec(text);
  if (!parts || !/\d/.test(cell)) return undefined;
  const [, minus, words, plus, first, second, third, fraction = ""] = parts;
  const counts = [...words.matchAll(COUNT)];
  const ownUnits = counts.map(([, , unit]) => unit);
  const sizeOf = iso ? secondsIn : secondsAmong([...units, ...ownUnits]);
  const numberOf = (digits: string): number => Number(digits.replace(",", "."));
  const counted = counts.reduce(
    (sum, [, n, unit]) => sum + (iso ? numberOf(n) : countOf(n, decimal)) * sizeOf(unit),
    0,
  );
  const own = third ? "h:mm:ss" : words || clock === "h:mm" ? "h:mm" : "m:ss";
  const last = numberOf((third ?? second ?? "0") + fraction);
  const fields = third ? 60 * Number(first) + Number(second) : Number(first ?? 0);
  const shown = (60 * fields + last) * (own === "h:mm" ? 60 : 1);
  // pandas and Python write an hour less than nothing as `-1 days +23:00:00` and `-1 day, 23:00:00`.
  const countsUp = plus || words.includes(",");
  const total = minus ? (countsUp ? shown : -shown) - counted : counted + shown;
  if (Number.isNaN(total)) return undefined;
  const style: DurationStyle = {
    units: ownUnits,
    ...(first && { clock: own, padded: /^0\d/.test(first) }),
    ...(iso && { iso: true }),
  };
  return { seconds: Math.round(total * 1e6) / 1e6 + 0, style };
}

/** The style that serves all these cells, and is ISO 8601 if the first is. */
export function joinDurationStyles(styles: readonly DurationStyle[]): DurationStyle {
  if (styles[0]?.iso) return { units: [], iso: true };
  const names = new Map<number, string>();
  const written = [...new Set(styles.flatMap(({ units }) => units))];
  const sizeOf = secondsAmong(written);
  for (const unit of written) {
    const known = names.get(sizeOf(unit));
    if (known === undefined || unit === `${known}s`) names.set(sizeOf(unit), unit);
  }
  const units = [...names].sort((a, b) => b[0] - a[0]).map(([, unit]) => unit);
  const clock = CLOCKS.findLast((each) => styles.some((style) => style.clock === each));
  if (!clock) return units.length > 0 ? { units } : { units, clock: "h:mm:ss" };
  const days = units.filter((unit) => sizeOf(unit) >= 86_400);
  return { units: days, clock, padded: styles.some(({ padded }) => padded) };
}

/** `1 day`, but `7 days`. */
export function withUnit(count: string, unit: string): string {
  return count + (count === "1" ? unit.replace(/(?<=[a-z]{3})s$/, "") : unit);
}

export function spellDuration(seconds: number, style: DurationStyle): string {
  const { clock, padded, iso } = style;
  const units = iso ? ["H", "M", "S"] : style.units;
  const sizeOf = secondsAmong(units);
  const rounded = (x: number): number => Math.round(x * 1e6) / 1e6;
  let rest = Math.abs(seconds);
  const take = (size: number, isLast = false): number => {
    const count = isLast ? rounded(rest / size) : Math.floor(rounded(rest) / size);
    rest = Math.max(rest - count * size, 0);
    return count;
  };
  const pieces = units.flatMap((unit, at) => {
    const count = take(sizeOf(unit), !clock && at === units.length - 1);
    // Before a clock, pandas writes `0 days` and `1 days`.
    if (clock) return count + unit;
    return count > 0 || (seconds === 0 && at === units.length - 1)
      ? withUnit(`${count}`, unit)
      : [];
  });
  if (clock) {
    const fields = clock === "m:ss" ? [take(60), take(1, true)] : [take(3600), take(60)];
    if (clock === "h:mm:ss" || rounded(rest) > 0) fields.push(take(1, true));
    pieces.push(fields.map((n, at) => (n < 10 && (at > 0 || padded) ? `0${n}` : n)).join(":"));
  }
  return (seconds < 0 ? "-" : "") + (iso ? `PT${pieces.join("")}` : pieces.join(" "));
}
