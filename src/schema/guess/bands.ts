import { secondsAmong, secondsIn } from "../../table/spelling/duration.js";
import { parseNumber } from "../../table/spelling/number.js";
import { magnitudeOf } from "../../table/spelling/unit.js";
import type { DecimalMark } from "../../table/table.js";

type Band = [low: number, high: number];

const AMOUNT = /((?<=^|[[(<>=]|to |, )-)?(\d(?:[\d.,]*\d)?) ?([a-z]*)/g;
const BELOW = /[<≤]|\b(?:under|below|less|fewer|up to|younger|unter|moins|menos)\b/;
const ABOVE = /[>≥+]|\b(?:over|above|more|greater|older|plus|and up|inf|mehr)\b|über|más/;
const CODED = /^\(?(-?\d\d?)(?:\)?\s*[-–=:.)(_]\s*\p{L}|\s+\p{L}|$)|\p{L}\s*[(=]\s*(-?\d\d?)\)?$/u;

/** The amounts that a level such as `18-29`, `Under 18`, `$100k+` or `(0, 10]` covers. */
function bandOf(
  level: string,
  decimal: DecimalMark,
  sizeOf: (unit: string) => number,
): Band | undefined {
  const text = level.toLowerCase().replace(/^([[(][^,]*),(?=[^,]*[\])]$)/, "$1, ");
  if (/^(?:none|never)$/.test(text)) return [-Infinity, -Infinity];
  // As in `10+ years` and `5 or more years`.
  const lastUnit = secondsIn(/[a-z]+$/.exec(text)?.[0] ?? "") || undefined;
  const amounts = Array.from(text.matchAll(AMOUNT), ([, minus = "", digits, unit]) => ({
    count: parseNumber(minus + digits, decimal),
    size: (unit && sizeOf(unit)) || undefined,
  }));
  if (amounts.length === 0 || amounts.length > 2) return undefined;
  const [first, last = first] = amounts;
  last.size ??= lastUnit;
  // `10-20k` begins at 10k, but `500-1k` at 500.
  const low = first.count * (first.size ?? (first.count <= last.count ? (last.size ?? 1) : 1));
  const high = last.count * (last.size ?? 1);
  if (last !== first) return low < high ? [low, high] : undefined;
  if (BELOW.test(text) || text.includes("-inf")) return [-Infinity, low];
  return ABOVE.test(text) ? [low, Infinity] : /^\p{Sc}?-?\d/u.test(text) ? [low, low] : undefined;
}

/** The levels from lowest to highest, if each has a band and no two overlap. */
function inOrder(
  levels: readonly string[],
  bands: readonly (Band | undefined)[],
): string[] | undefined {
  const placed = bands.flatMap((band, at) => (band ? { band, level: levels[at] } : []));
  placed.sort(({ band: a }, { band: b }) => a[0] - b[0] || a[1] - b[1]);
  const follows = ({ band }: { band: Band }, at: number): boolean =>
    band[0] >= placed[at].band[1] && band[1] > placed[at].band[0];
  const isScale = placed.length === levels.length && placed.slice(1).every(follows);
  return isScale ? placed.map(({ level }) => level) : undefined;
}

/** The order of bands, at least one of which is more than a single amount. */
export function orderOfBands(levels: readonly string[]): string[] | undefined {
  const units = levels.join(" ").match(/(?<=\d ?)[a-z]+/gi) ?? [];
  const timeIn = secondsAmong(units);
  // `m` is a million, unless other units show that these are times.
  const areTimes = units.some((unit) => secondsIn(unit) > 0 && !magnitudeOf(unit));
  const sizeOf = (unit: string): number =>
    areTimes ? timeIn(unit) : magnitudeOf(unit) || secondsIn(unit);
  const readings = ([".", ","] as const).map((mark) =>
    levels.map((each) => bandOf(each, mark, sizeOf)),
  );
  return readings
    .filter((bands) => bands.some((band) => band && band[0] < band[1]))
    .map((bands) => inOrder(levels, bands))
    .find(Boolean);
}

/** The order of levels that are numbered without much of a break, as `1 - Poor`, `2`, `Good (3)`. */
export function orderOfNumbered(levels: readonly string[]): string[] | undefined {
  const codes = levels.map((level) => Number(CODED.exec(level)?.slice(1).join("")));
  const isUnbroken = Math.max(...codes) - Math.min(...codes) <= levels.length;
  return isUnbroken
    ? inOrder(
        levels,
        codes.map((code) => [code, code]),
      )
    : undefined;
}
