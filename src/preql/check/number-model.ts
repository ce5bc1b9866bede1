import { group, rollups } from "d3-array";
import { sum, upTo } from "../../common/numbers.js";
import { shannonEntropy } from "../../model/special.js";

const SLICES = 12;
/** In days: a day, an hour, a minute, a second and a millisecond. */
const DATE_GRIDS = [1, 1 / 24, 1 / 1440, 1 / 86_400, 1 / 86_400_000];
/** A value from nowhere lies up to this many spreads from the median, evenly in the logarithm. */
const WILD_REACH = 1e6;

/** Over the count of different numbers, the weight that a heap keeps: one stray beside it fills no slice. */
const LEAST_HEAP = 100;

/** How much less probable a number is for having a sign that no other has. */
const NEW_SIGN = 0.01;
/** Fewer repeated numbers may be codes, and say nothing of the spacing of the rest. */
const LEAST_REPEATS = 5;

/** A number with so many digits was not rounded to a grid, and has this for its level. */
const [UNROUNDED_DIGITS, UNROUNDED] = [7, -1];

export interface WeightedNumber {
  number: number;
  weight: number;
}

/** The grids 1, 0.5, 0.1, 0.05 … have the levels 0, 1, 2, 3 …, and 5, 10, 50 … are −1, −2, −3 … */
function decimalGrid(level: number): number {
  return 10 ** -Math.floor(level / 2) / (level % 2 === 0 ? 1 : 2);
}

/** The level of the coarsest grid that a number lies on. */
function decimalLevel(number: number): number {
  if (number === 0) return -Infinity;
  // The last digits of a double, or of a float that was written out as one, are round-off.
  const digits = Math.fround(number) === number && !Number.isInteger(number) ? 7 : 13;
  let decimals = digits - 1 - exponentOf(number);
  let whole = Math.round(Math.abs(number) * 10 ** (decimals >> 1) * 10 ** ((decimals + 1) >> 1));
  for (; whole > 0 && whole % 10 === 0; decimals--) whole /= 10;
  return 2 * decimals - Number(whole % 10 === 5);
}

const exponentOf = (number: number): number => Math.floor(Math.log10(Math.abs(number) || 1));

/** The same of its digits, with the point after the first. */
function significantLevel(number: number): number {
  return Math.max(decimalLevel(number) + 2 * exponentOf(number), 0);
}

/** The place value of a number's last digit, which is 1 for a whole number. */
export function decimalStep(number: number): number {
  return 10 ** -Math.max(Math.ceil(decimalLevel(number) / 2), 0);
}

function dateLevel(days: number): number {
  const level = DATE_GRIDS.findIndex(
    (grid) => Math.abs(days - grid * Math.round(days / grid)) < 5e-9,
  );
  return level < 0 ? DATE_GRIDS.length - 1 : level;
}

/** The quantile function of numbers that are in order. */
function quantilesOf(numbers: readonly WeightedNumber[]): (share: number) => number {
  let total = 0;
  const upTo = numbers.map(({ weight }) => (total += weight));
  return (share) => numbers[upTo.findIndex((below) => below >= share * total)]?.number ?? 0;
}

/**
 * How a column's numbers or dates are spread, and how finely they are written. It is built on
 * quantiles, so that a few wrong values leave no trace in it.
 */
export class NumberModel {
  readonly median: number;
  /** The 5% and 95% quantiles. */
  readonly bulk: [low: number, high: number];
  readonly spread: number;
  /** Magnitudes above this count by their logarithm. */
  private readonly unit: number;
  private readonly kernels: { centre: number; scale: number }[] = [];
  private readonly coarsest: number;
  /** The column is rounded to so many significant digits, and not to so many decimals. */
  private readonly countsDigits: boolean;
  /** By grid, from the coarsest: the weight of the numbers that lie on no coarser one, and their spacing. */
  private readonly levels: { weight: number; spacing: number }[];
  /** The same of those that lie on none. Their spacing is on the warped scale. */
  private readonly unrounded: { weight: number; spacing: number };
  /** How many different numbers are negative, and how many positive. */
  private readonly signs = [0, 0];
  private readonly total: number;

  /** `numbers` are different, and in order. */
  constructor(
    numbers: readonly WeightedNumber[],
    private readonly areDates: boolean,
  ) {
    this.total = sum(numbers.map(({ weight }) => weight));
    // A heap, such as the zeros of a sparse column, would otherwise fill every slice.
    const heap = numbers.reduce((most, { weight }) => Math.max(most, weight), 0);
    const others = (this.total - heap) / Math.max(numbers.length - 1, 1);
    const most = Math.min(
      (10 * this.total) / numbers.length,
      Math.max(10 * others, LEAST_HEAP / numbers.length),
    );
    const capped = numbers.map(({ number, weight }) => ({
      number,
      weight: Math.min(weight, most),
    }));
    const quantile = quantilesOf(capped);
    const sizes = capped.flatMap(({ number, weight }) =>
      number === 0 ? [] : { number: Math.abs(number), weight },
    );
    this.unit = quantilesOf(sizes.sort((a, b) => a.number - b.number))(0.05) || 1;
    this.median = quantile(0.5);
    this.bulk = [quantile(0.05), quantile(0.95)];
    this.spread = this.bulk[1] - this.bulk[0] || (areDates ? 1 : this.unit);

    const common = numbers.filter(({ weight }) => weight > 0.5).map(({ number }) => number);
    const gaps = common.slice(1).map((number, at) => number - common[at]);
    const usualGap = Math.min(
      gaps.sort((a, b) => a - b)[gaps.length >> 2] ?? Infinity,
      this.spread,
    );
    const least = (this.warp(this.median + this.spread) - this.warp(this.median)) / 50;
    for (let slice = 0; slice < SLICES; slice++) {
      const [low, middle, high] = [0.25, 0.5, 0.75].map((share) =>
        quantile((slice + share) / SLICES),
      );
      const step = this.warp(middle + usualGap / 2) - this.warp(middle - usualGap / 2);
      const scale = Math.max(this.warp(high) - this.warp(low), step, least, 1e-12);
      this.kernels.push({ centre: this.warp(middle), scale });
    }

    this.coarsest = areDates ? 0 : Math.ceil(-2 * Math.log10(Math.max(this.spread / 10, usualGap)));
    const some = numbers.filter((_, at) => at % Math.ceil(numbers.length / 500) === 0);
    const entropyOf = (levelOf: (number: number) => number): number =>
      shannonEntropy(
        rollups(
          some,
          ({ length }) => length / some.length,
          ({ number }) => Math.ceil(levelOf(number) / 2),
        ).map(([, share]) => share),
      );
    this.countsDigits = !areDates && entropyOf(significantLevel) < entropyOf(decimalLevel) - 0.1;
    const byLevel = group(numbers, ({ number }) => this.levelOf(number));
    const weightOf = (level: number): number =>
      sum((byLevel.get(level) ?? []).map(({ weight }) => weight));
    this.levels = upTo(Math.max(0, ...byLevel.keys()) + 1).map((level) => ({
      weight: weightOf(level),
      spacing: this.spacingAt(level),
    }));
    this.unrounded = {
      weight: weightOf(UNROUNDED),
      spacing: this.spacingByRepeats(byLevel.get(UNROUNDED) ?? []),
    };
    for (const { number, weight } of numbers)
      if (number !== 0) this.signs[Number(number > 0)] += Math.min(weight, 1);
  }

  /** A mixture of Student-t kernels on 5 degrees of freedom, one for each slice of equal weight. */
  density(number: number): number {
    const warped = this.warp(number);
    let total = 0;
    for (const { centre, scale } of this.kernels)
      total += 1 / (scale * (1 + ((warped - centre) / scale) ** 2 / 5) ** 3);
    const slope = this.areDates ? 1 : 1 / Math.hypot(number, this.unit);
    return (total * slope * 8) / (3 * Math.PI * Math.sqrt(5) * SLICES);
  }

  /** The kernels reach across zero, where a column may have next to nothing. `own` is as for `width`. */
  signFactor(number: number, own = 0): number {
    if (this.areDates || number === 0) return 1;
    return Math.min(NEW_SIGN + ((this.signs[Number(number > 0)] - Math.min(own, 1)) / 5) ** 2, 1);
  }

  /** The density of a value that has nothing to do with the column. */
  wildDensity(number: number): number {
    return 1 / (2 * Math.log(WILD_REACH)) / (Math.abs(number - this.median) + this.spread);
  }

  /**
   * What turns a density into the probability of the number as written: Σ P(grid) × its step, over
   * the grids that the number lies on. Digits that the column seldom has make it small. `own` is
   * the weight that the number itself has in the model.
   */
  width(number: number, own = 0): number {
    const first = this.levelOf(number);
    const shareOf = (weight: number, level: number): number =>
      (Math.max(weight - (level === first ? own : 0), 0) + 0.2) / (this.total + 1);
    const { unrounded } = this;
    let width = this.areDates
      ? 0
      : shareOf(unrounded.weight, UNROUNDED) * unrounded.spacing * Math.hypot(number, this.unit);
    if (first === UNROUNDED) return width;
    const magnitude = this.countsDigits ? 10 ** exponentOf(number || this.unit) : 1;
    for (let level = first; level === first || level < this.levels.length; level++) {
      const { weight, spacing } = this.levels[level] ?? {
        weight: 0,
        spacing: this.spacingAt(level),
      };
      width = Math.max(width, shareOf(weight, level) * spacing * magnitude);
    }
    return width;
  }

  isUnrounded(number: number): boolean {
    return this.levelOf(number) === UNROUNDED;
  }

  /** Between the numbers that lie on a grid and on no coarser one. */
  private spacingAt(level: number): number {
    const grid = (at: number): number =>
      this.areDates ? DATE_GRIDS[at] : decimalGrid(this.countsDigits ? at : at + this.coarsest);
    return level === 0 ? grid(0) : 1 / (1 / grid(level) - 1 / grid(level - 1));
  }

  /**
   * Thirds and other ratios have many digits and yet few values, which shows in their repeats:
   * n numbers have about n² / 2 × spacing × mean density of those.
   */
  private spacingByRepeats(members: readonly WeightedNumber[]): number {
    const repeats = members.filter(({ weight }) => weight > 1.5).length;
    const least = 10 ** -UNROUNDED_DIGITS;
    if (repeats < LEAST_REPEATS) return least;
    const middle = members[members.length >> 1].number;
    return Math.max(
      (2 * repeats) / (members.length ** 2 * this.density(middle) * Math.hypot(middle, this.unit)),
      least,
    );
  }

  /** From 0, for the grids that are too coarse to tell apart. */
  private levelOf(number: number): number {
    if (this.areDates) return dateLevel(number);
    const level = decimalLevel(number);
    const digits =
      Math.ceil(level / 2) + Math.log10(Math.min(Math.hypot(number, this.unit), this.spread));
    if (digits > UNROUNDED_DIGITS - 1 && !Number.isInteger(number)) return UNROUNDED;
    return this.countsDigits ? significantLevel(number) : Math.max(level - this.coarsest, 0);
  }

  private warp(number: number): number {
    return this.areDates ? number : Math.asinh(number / this.unit);
  }
}
