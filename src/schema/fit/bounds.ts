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
 * Only natural bounds are guessed, since a later value beyond one is all but ruled out: zero, a
 * ceiling of 0, 1 or 100, the top of a usual scale, and the value of a constant. With `skipsZero`,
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
  if (min < 0) return {};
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
    TOPS_OF_SCALES.includes(max) &&
    numbers.top.count >= REPEATS_FOR_EDGE &&
    numbers.count >= VALUES_FOR_CEILING;
  return { lower, upper: [1, 100].find(isCeiling) ?? (endsScale ? max : undefined) };
}
