import { sum } from "../../common/numbers.js";

const SLICES = 12;
/** In days: a day, an hour, a minute, a second and a millisecond. */
const DATE_GRIDS = [1, 1 / 24, 1 / 1440, 1 / 86_400, 1 / 86_400_000];
/** A value from nowhere lies up to this many spreads from the median, evenly in the logarithm. */
const WILD_REACH = 1e6;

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
  const text = number.toExponential(digits - 1).replace(/\.?0*e/, "e");
  const end = text.indexOf("e");
  const decimals = Math.max(end - text.indexOf(".") - 1, 0) * Number(text.includes("."));
  return 2 * (decimals - Number(text.slice(end + 1))) - Number(text[end - 1] === "5");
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
  private readonly weightByLevel: number[] = [];
  private readonly total: number;

  /** `numbers` are different, and in order. */
  constructor(
    numbers: readonly WeightedNumber[],
    private readonly areDates: boolean,
  ) {
    this.total = sum(numbers.map(({ weight }) => weight));
    // A heap, such as the zeros of a sparse column, would otherwise fill every slice.
    const most = (10 * this.total) / numbers.length;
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
    for (const { number, weight } of numbers) {
      const level = this.levelOf(number);
      this.weightByLevel[level] = (this.weightByLevel[level] ?? 0) + weight;
    }
  }

  /** A mixture of Student-t kernels on 3 degrees of freedom, one for each slice of equal weight. */
  density(number: number): number {
    const warped = this.warp(number);
    let total = 0;
    for (const { centre, scale } of this.kernels)
      total += 1 / (scale * (1 + ((warped - centre) / scale) ** 2 / 3) ** 2);
    const slope = this.areDates ? 1 : 1 / Math.hypot(number, this.unit);
    return (total * slope * 2) / (Math.PI * Math.sqrt(3) * SLICES);
  }

  /** The density of a value that has nothing to do with the column. */
  wildDensity(number: number): number {
    return 1 / (2 * Math.log(WILD_REACH) * (Math.abs(number - this.median) + this.spread));
  }

  /**
   * What turns a density into the probability of the number as written: Σ P(grid) × its step, over
   * the grids that the number lies on. Digits that the column seldom has make it small. `own` is
   * the weight that the number itself has in the model.
   */
  width(number: number, own = 0): number {
    const first = this.levelOf(number);
    const finest = this.areDates
      ? DATE_GRIDS.length - 1
      : Math.max(first, this.weightByLevel.length - 1);
    let width = 0;
    for (let level = first; level <= finest; level++) {
      const weight = Math.max((this.weightByLevel[level] ?? 0) - (level === first ? own : 0), 0);
      const newShare = level === 0 ? 1 : 1 - this.gridAt(level) / this.gridAt(level - 1);
      width = Math.max(
        width,
        (((weight + 0.2) / (this.total + 1)) * this.gridAt(level)) / newShare,
      );
    }
    return width;
  }

  private gridAt(level: number): number {
    return this.areDates ? DATE_GRIDS[level] : decimalGrid(level + this.coarsest);
  }

  /** From 0, for the grids that are too coarse to tell apart. */
  private levelOf(number: number): number {
    return this.areDates ? dateLevel(number) : Math.max(decimalLevel(number) - this.coarsest, 0);
  }

  private warp(number: number): number {
    return this.areDates ? number : Math.asinh(number / this.unit);
  }
}
