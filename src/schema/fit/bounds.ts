import type { Counted } from "../guess/codes.js";
import type { NumberStats } from "../survey/number-stats.js";

export interface Bounds {
  lower?: number;
  upper?: number;
}

/** It takes this many values to believe in a ceiling. */
const VALUES_FOR_CEILING = 20;
/** An extreme that comes this often is where the values stop, not the end of a thin tail. */
const REPEATS_FOR_EDGE = 5;
/** The tops of rating scales, months, hours, days and minutes. */
const TOPS_OF_SCALES = [5, 10, 12, 23, 31, 59];

/**
 * Whether a scale stops at the first of these values, which run inwards from one end. If the counts
 * went on falling at the same rate, the next value out would have come count₀² / count₁ times.
 */
function isWellFilled([last, next]: Counted[], total: number, step: number): boolean {
  const expected = last.count * Math.min(last.count / next.count, 1);
  // Away from the next step, it may be a round amount that larger ones will follow, or else a cap.
  const isNextStep = Math.abs(last.value - next.value) < 1.5 * step;
  const share = isNextStep ? 1 / 200 : last.count >= 5 * next.count ? 1 / 25 : 1;
  return expected >= REPEATS_FOR_EDGE && last.count >= share * total && total >= VALUES_FOR_CEILING;
}

/**
 * Only natural bounds are guessed, since a later value beyond one is all but ruled out: zero, a
 * ceiling of 0, 1 or 100, the end of a scale, and the value of a constant. With `skipsZero`,
 * zeros do not count; `isShare` says that the column looks like a percentage or a probability;
 * `finest` is the step of its strays, if it has any.
 */
export function guessBounds(
  numbers: NumberStats,
  step: number,
  { skipsZero, isShare, finest = step }: { skipsZero: boolean; isShare: boolean; finest?: number },
): Bounds {
  const [min, max] = skipsZero
    ? [-numbers.bottom.value, numbers.top.value]
    : [numbers.min, numbers.max];
  if (min === max) return { lower: min, upper: max };
  if (min > max) return {};
  if (max <= 0 && numbers.count >= VALUES_FOR_CEILING) return { upper: skipsZero ? -step : 0 };
  const ends = numbers.ends();
  // Years have a well-filled last value too, but go on.
  const hasTop =
    !(numbers.innermost.value < -1000 && max < 2200) &&
    isWellFilled(ends.toReversed(), numbers.count, step);
  if (min < 0)
    return hasTop && min === -max && isWellFilled(ends, numbers.count, step)
      ? { lower: min, upper: max }
      : {};
  // Prices and masses keep well clear of zero, and ranks and days of the month start sharply at 1.
  const isPositive =
    min >= step && (min >= 10 * finest || numbers.bottom.count >= REPEATS_FOR_EDGE);
  const lower = skipsZero || isPositive ? step : 0;
  const isCeiling = (ceiling: number): boolean =>
    max <= ceiling &&
    (isShare
      ? max > ceiling / 2
      : numbers.count >= VALUES_FOR_CEILING &&
        max >= 0.95 * ceiling &&
        (max === ceiling || max - min > ceiling / 2));
  const endsScale =
    (TOPS_OF_SCALES.includes(max) || (min === 1 && step === 1 && max < 10)) &&
    numbers.top.count >= REPEATS_FOR_EDGE &&
    numbers.count >= VALUES_FOR_CEILING;
  return { lower, upper: [1, 100].find(isCeiling) ?? (endsScale || hasTop ? max : undefined) };
}
