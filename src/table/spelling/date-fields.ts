import { DAY } from "../../common/time.js";
import type { DateOrder } from "../table.js";
import { FIRST_YEAR } from "./century.js";

/** A date as written. A time of day has no year, and a month such as `May 2020` has no day. */
export interface DateFields {
  year?: number;
  /** The year has two digits, so its century is assumed. */
  isYearShort?: boolean;
  month?: number;
  day?: number;
  /** Milliseconds since midnight, when a time is written. */
  clock?: number;
  /** Minutes ahead of UTC, when a zone is written. */
  offset?: number;
}

/** Names in English, German, French, Spanish, Italian, Portuguese and Dutch, without accents. */
export const MONTH_NAMES = [
  "january jan januar janner janvier janv enero ene gennaio gen janeiro januari",
  "february feb februar fevrier fevr fev febrero febbraio fevereiro februari",
  "march mar marz mrz mars marzo marco maart mrt",
  "april apr avril avr abril abr aprile",
  "may mai mayo maggio mag maio mei",
  "june jun juni juin junio giugno giu junho",
  "july jul juli juillet juil julio luglio lug julho",
  "august aug aout agosto ago augustus",
  "september sep sept septembre septiembre settembre set setembro",
  "october oct oktober okt octobre octubre ottobre ott outubro out",
  "november nov novembre noviembre novembro",
  "december dec dezember dez decembre diciembre dic dicembre dezembro",
];
const MONTHS = new Map(
  MONTH_NAMES.flatMap((names, index) => names.split(" ").map((name) => [name, index + 1] as const)),
);
const FILLER =
  /^(?:(?:mon|tues?|wed(?:nes)?|thu(?:rs?)?|fri|sat(?:ur)?|sun)(?:day)?|at|on|of|the|de|um|uhr)$/;

/** Hours ahead of UTC. Abbreviations that several zones share, such as IST, are left out. */
const ZONES = new Map(
  Object.entries({
    ...{ z: 0, utc: 0, gmt: 0, wet: 0, bst: 1, cet: 1, cest: 2, eet: 2, eest: 3, jst: 9 },
    ...{ est: -5, edt: -4, cst: -6, cdt: -5, mst: -7, mdt: -6, pst: -8, pdt: -7 },
  }),
);

const HALF_DAY = String.raw`\s?([ap])\.?m\b\.?`;
const CLOCK = new RegExp(
  String.raw`(?:(?<=\d)t|(?<![\d:]))(?:(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?(?!\d)(?:${HALF_DAY})?` +
    String.raw`|(\d\d?)(?:\.(\d\d))?${HALF_DAY}|(noon|midnight))` +
    String.raw`(?:\s?(${[...ZONES.keys()].join("|")})(?![a-z]))?` +
    String.raw`(?:\s?([-+])(\d\d?):?(\d\d)?(?=$|[\s[]))?(?:\s\([a-z ]+\)|\[[a-z_/]+\])?`,
);
const ISO = /^(\d{4})-(\d\d)-(\d\d)(?:[T ]([01]\d|2[0-3]):([0-5]\d):([0-5]\d)(Z)?)?$/;
const COMPACT = /^(\d{4})(\d\d)(\d\d)(?:t(\d\d)(\d\d)(\d\d)?(z)?)?$/;
const DOTTED_CLOCK = /^(\d+[-/]\d+[-/]\d+ \d\d?)\.(\d\d)(?:\.(\d\d))?$/;

function readClock(parts: RegExpExecArray): DateFields | undefined {
  const [, , , second = "0", fraction = "0", , , , , word, zone, sign, hours, minutes = "0"] =
    parts;
  const half = parts[5] ?? parts[8];
  const written = Number(parts[1] ?? parts[6] ?? (word === "noon" ? 12 : 0));
  const minute = Number(parts[2] ?? parts[7] ?? 0);
  if (minute > 59 || Number(second) > 60 || (half && written > 12)) return undefined;
  const hour = half ? (written % 12) + (half === "p" ? 12 : 0) : written;
  const milliseconds = Number(fraction.padEnd(3, "0").slice(0, 3));
  const clock = ((hour * 60 + minute) * 60 + Number(second)) * 1000 + milliseconds;
  if (hour > 23 && clock !== DAY) return undefined;
  if (!sign) return { clock, offset: zone ? 60 * (ZONES.get(zone) ?? 0) : undefined };
  return { clock, offset: Number(`${sign}1`) * (60 * Number(hours) + Number(minutes)) };
}

function readYear(digits: string): number {
  const year = Number(digits);
  if (digits.length === 2) return year + (year + 1900 < FIRST_YEAR ? 2000 : 1900);
  return digits.length === 4 ? year : NaN;
}

function calendarDate(year: string, month: number, day?: string): DateFields | undefined {
  const fields = {
    year: readYear(year),
    isYearShort: year.length === 2,
    month,
    day: day === undefined ? day : Number(day),
  };
  const leap = fields.year % 4 === 0 && (fields.year % 100 !== 0 || fields.year % 400 === 0);
  const days = [31, leap ? 29 : 28, 31, 30, 31, 30, 31, 31, 30, 31, 30, 31][month - 1];
  const { day: date = 1 } = fields;
  return fields.year > 0 && date >= 1 && date <= days ? fields : undefined;
}

function readNamedMonth(
  month: number,
  numbers: string[],
  order: DateOrder,
): DateFields | undefined {
  const [first, second] = numbers;
  // `Mar-85` can only be a month, but `Mar-05` may as well be a day without its year.
  if (numbers.length === 1) return Number(first) > 31 ? calendarDate(first, month) : undefined;
  if (numbers.length !== 2) return undefined;
  const yearFirst = first.length === 4 || (order === "ymd" && second.length === 2);
  return yearFirst ? calendarDate(first, month, second) : calendarDate(second, month, first);
}

function readDigits(text: string, order: DateOrder): DateFields | undefined {
  const full = /^(\d{1,4})([-/.])\s?(\d\d?)\2\s?(\d{1,4})\.?$/.exec(text);
  if (!full) {
    const month = /^(?:([12]\d{3})[-/](\d\d)|(\d\d?)[-/]([12]\d{3}))$/.exec(text);
    return month ? calendarDate(month[1] ?? month[4], Number(month[2] ?? month[3])) : undefined;
  }
  const [, first, , second, third] = full;
  if (first.length === 4 || order === "ymd") return calendarDate(first, Number(second), third);
  if (order === "dmy") return calendarDate(third, Number(second), first);
  return calendarDate(third, Number(first), second);
}

function readCalendar(text: string, order: DateOrder): DateFields | undefined {
  const words = text.replace(/(?<=\d)(?:st|nd|rd|th|er)\b/g, "").match(/[a-z]+/g) ?? [];
  const names = words.filter((word) => !FILLER.test(word));
  if (/[^a-z\d\s,./'-]/.test(text) || names.length > 1) return undefined;
  if (names.length === 0) return readDigits(text.replace(/^[a-z\s,.]+|[a-z\s,]+$/g, ""), order);
  const month = MONTHS.get(names[0]);
  return month ? readNamedMonth(month, text.match(/\d+/g) ?? [], order) : undefined;
}

function normalise(cell: string): string {
  return cell
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .toLowerCase()
    .replace(/(\d+)[年년] ?(\d+)[月월] ?(\d+)[日일]/u, "$1-$2-$3 ")
    .replace(COMPACT, (_, year, month, day, hour, minute, second = "00", zone = "") =>
      hour
        ? `${year}-${month}-${day} ${hour}:${minute}:${second}${zone}`
        : `${year}-${month}-${day}`,
    )
    .replace(DOTTED_CLOCK, (_, start, minute, second = "00") => `${start}:${minute}:${second}`);
}

/** Reads a cell under exactly this order. A four-digit year in front always means year, month, day. */
export function readDate(cell: string, order: DateOrder): DateFields | undefined {
  const iso = ISO.exec(cell);
  if (iso) {
    const fields = calendarDate(iso[1], Number(iso[2]), iso[3]);
    if (fields && iso[4]) fields.clock = 1000 * (3600 * +iso[4] + 60 * +iso[5] + +iso[6]);
    if (fields && iso[7]) fields.offset = 0;
    return fields;
  }
  if (cell.length < 3 || cell.length > 80 || !/\d/.test(cell)) return undefined;
  const text = normalise(cell);
  const time = CLOCK.exec(text);
  if (!time) return readCalendar(text.trim(), order);
  const clock = readClock(time);
  const rest = `${text.slice(0, time.index)} ${text.slice(time.index + time[0].length)}`.trim();
  if (!clock || rest === "") return clock;
  const date = readCalendar(rest.replace(/\s-$/, ""), order);
  return date?.day === undefined ? undefined : { ...date, ...clock };
}
