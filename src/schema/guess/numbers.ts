import { areFewCodes } from "../levels.js";
import type { NumberStats } from "../survey/number-stats.js";
import type { Profile } from "../survey/profile.js";
import type { Guess } from "../types.js";
import { headerWords } from "./headers.js";
import { knownOrder } from "./scales.js";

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

/** Days since 1900: from 2000 to 2036, or from 1954 to 2064 under a header that speaks of time. */
function mayBeSerialDates(name: string, { min, max, step }: NumberStats): boolean {
  if (step <= 7 && min > 36_526 && max < 50_000) return true;
  const isNamedSo = headerWords(name).some((word) => /^(?:date|day|when|dob|born)$/.test(word));
  return isNamedSo && min >= 20_000 && max <= 60_000;
}

/** Two or three other values may be codes or counts, unless they lie far from zero. */
function hasSpikeAtZero({ count, zeros, innermost, top }: NumberStats): boolean {
  const areAmounts =
    top.kept.length >= 4 || (top.kept.length >= 2 && -innermost.value > LARGEST_COUNT);
  return zeros >= Math.max(3, count / 20, 3 * innermost.count) && areAmounts;
}

/** The type of a column that holds only numbers. */
export function guessNumbers(profile: Profile): Guess {
  const { name, numbers, spelling, cells, tally, present, codes } = profile;
  if (spelling.number.percent) return { type: "percent" };
  if (spelling.number.duration) return { type: "duration" };
  if (areCounts(numbers)) return { type: "count" };
  const distinct = numbers.distinct + codes.length;
  // A value that came once promises others that never came, which a category could not take.
  const allRecur = tally.isComplete && [...cells.values()].every((count) => count > 1);
  const areFew = distinct > 1 && areFewCodes(numbers.distinct, present);
  if (spelling.number.unit && areFew && allRecur && codes.length === 0)
    return { type: distinct > 2 && knownOrder([...cells.keys()]) ? "ordinal" : "categorical" };
  const arePlain = [...cells.keys()].every((cell) => /^-?\d+(?:\.0+)?$/.test(cell));
  if (numbers.areWhole && areFew && allRecur && arePlain) {
    return { type: "categorical", why: `It has only ${distinct} different numbers.` };
  }
  if (!spelling.number.unit && mayBeSerialDates(name, numbers)) {
    const why = `Its numbers may be a spreadsheet's serial dates. If they are, declare it date.`;
    return { type: "real", why };
  }
  if (!hasSpikeAtZero(numbers)) return { type: "real" };
  const share = Math.floor((100 * numbers.zeros) / numbers.count);
  return { type: "sparse_real", why: `${share}% of its values are exactly zero.` };
}
