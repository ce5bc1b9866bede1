import type { NumberStats } from "../survey/number-stats.js";
import { headerWords, type Profile } from "../survey/profile.js";
import type { Guess } from "../types.js";

const MOST_CODED_LEVELS = 6;
const LARGEST_COUNT = 50;

/** Small whole numbers from 0 with a thin upper tail, spread at least as a Poisson's are. */
function areCounts(numbers: NumberStats): boolean {
  const { count, min, max, innermost, top } = numbers;
  if (!numbers.areWhole || min !== 0 || innermost.value !== -1 || max > LARGEST_COUNT) return false;
  const mean = numbers.sum / count;
  const variance = numbers.sumOfSquares / count - mean ** 2;
  return (
    max > 2 && mean < max / 2.2 && variance > 0.75 * mean && top.count <= Math.max(2, count / 30)
  );
}

/** Days since 1900, for the years from 1954 to 2064, under a header that speaks of time. */
function mayBeSerialDates(name: string, { min, max }: NumberStats): boolean {
  return (
    min >= 20_000 &&
    max <= 60_000 &&
    headerWords(name).some((word) => ["date", "day", "when"].includes(word))
  );
}

/** Two or three other values may be codes or counts, unless they lie far from zero. */
function hasSpikeAtZero({ count, zeros, innermost, some }: NumberStats): boolean {
  const areAmounts = some.size >= 4 || (some.size >= 2 && -innermost.value > LARGEST_COUNT);
  return zeros >= Math.max(3, count / 20, 3 * innermost.count) && areAmounts;
}

/** Whether so few different numbers among so many cells are codes for levels. */
export function areFewCodes(distinct: number, present: number): boolean {
  return distinct <= MOST_CODED_LEVELS && present >= 4 * distinct;
}

/** The type of a column that holds only numbers. */
export function guessNumbers({ name, numbers, spelling, cells, tally, present }: Profile): Guess {
  if (spelling.number.percent) return { type: "percent" };
  if (areCounts(numbers)) return { type: "count" };
  const { distinct } = numbers;
  // A value that came once promises others that never came, which a category could not take.
  const allRecur = tally.isComplete && [...cells.values()].every((count) => count > 1);
  const areFew = distinct > 1 && areFewCodes(distinct, present);
  const arePlain = [...cells.keys()].every((cell) => /^-?\d+(?:\.0+)?$/.test(cell));
  if (numbers.areWhole && areFew && allRecur && arePlain) {
    return { type: "categorical", why: `It has only ${distinct} different numbers.` };
  }
  if (mayBeSerialDates(name, numbers))
    return {
      type: "real",
      why: "Its numbers may be a spreadsheet's serial dates, but are modelled as numbers.",
    };
  if (!hasSpikeAtZero(numbers)) return { type: "real" };
  const share = Math.floor((100 * numbers.zeros) / numbers.count);
  return { type: "sparse_real", why: `${share}% of its values are exactly zero.` };
}

/** A warning about an extreme value that recurs and stands apart, as −200 or 9999 do. */
export function missingCodeWarning(numbers: NumberStats): string | undefined {
  const { top, bottom, count, min, max, zeros } = numbers;
  if (numbers.distinct < 8) return undefined;
  const secondLeast = Math.min(-bottom.next, zeros > 0 ? 0 : Infinity);
  const isLowCode =
    min < 0 &&
    bottom.count >= Math.max(3, count / 200) &&
    (secondLeast >= 0 ? max > -min || min <= -9 : secondLeast - min > (max - secondLeast) / 2);
  const isHighCode =
    top.count >= 3 && /^9{2,}[78]?$/.test(String(max)) && max - top.next > (top.next - min) / 10;
  const code = isLowCode ? min : isHighCode ? max : undefined;
  if (code === undefined || !Number.isInteger(code)) return undefined;
  return `${code} looks like a missing-value code. If it is one, use --missing=${code}.`;
}
