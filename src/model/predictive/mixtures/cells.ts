import type { Distribution } from "../types.js";

/** Cells are halved until none holds more than this share of the distributions' average. */
const HEAVIEST_CELL = 1 / 24;
/** A position is asinh of the distance from the median, in interquartile ranges. */
const FIRST_POSITIONS = [-12, -6, -3, -1.5, 0, 1.5, 3, 6, 12];

/** Roughly where the mass is. */
interface Extent {
  centre: number;
  spread: number;
  isWhole?: boolean;
}

/** Appends each distribution's cdf at the first of the values from `first` on, then at the next. */
export type CdfAppender = (values: number[], first: number, cdfs: number[]) => void;

/** Cuts the line finely wherever any of some distributions of a number has mass. */
export class Cells {
  /** By edge, in the order in which they were made. */
  private readonly values: number[] = [];
  private readonly cdfs: number[] = [];
  /** By edge: the next higher one, and 0 after the highest. */
  private readonly next: number[] = [];

  static of(distributions: readonly Distribution[]): Cells {
    const [one] = distributions;
    const centre = one.quantile(0.5);
    const spread = one.quantile(0.75) - one.quantile(0.25) || 1;
    return new Cells(
      { centre, spread, isWhole: one.isWhole },
      distributions.length,
      (values, first, cdfs) => {
        for (const value of values.slice(first))
          for (const each of distributions) cdfs.push(each.cdf(value));
      },
    );
  }

  /** All the heavy cells are halved in one round, so that their cdfs can be found together. */
  constructor(
    { centre, spread, isWhole }: Extent,
    private readonly count: number,
    appendCdfs: CdfAppender,
  ) {
    const { values, cdfs, next } = this;
    const positions = FIRST_POSITIONS.slice();
    const totals: number[] = [];
    for (let edge = 1; edge <= positions.length; edge++) next.push(edge % positions.length);
    while (values.length < positions.length) {
      const first = values.length;
      for (let edge = first; edge < positions.length; edge++) {
        const exact = centre + spread * Math.sinh(positions[edge]);
        values.push(isWhole ? Math.floor(exact) : exact);
      }
      appendCdfs(values, first, cdfs);
      for (let edge = first; edge < values.length; edge++) {
        let total = 0;
        for (let i = 0; i < count; i++) total += cdfs[edge * count + i];
        totals.push(total);
      }
      for (let low = 0, high = next[0]; high > 0; low = high, high = next[high]) {
        const isDivisible =
          positions[high] - positions[low] > 1e-9 && values[high] - values[low] > (isWhole ? 1 : 0);
        if (!(isDivisible && totals[high] - totals[low] > count * HEAVIEST_CELL)) continue;
        next[low] = next.push(high) - 1;
        positions.push((positions[low] + positions[high]) / 2);
      }
    }
  }

  /** Ascending. */
  edges(): number[] {
    return this.values.toSorted((a, b) => a - b);
  }

  /** By distribution: its mass below the first edge, between each two, and above the last. */
  masses(): number[][] {
    const { count, cdfs, next } = this;
    const all: number[][] = [];
    for (let i = 0; i < count; i++) {
      const masses = new Array<number>(next.length + 1);
      let below = 0;
      for (let cell = 0, edge = 0; cell < next.length; cell++, edge = next[edge]) {
        const cdf = cdfs[edge * count + i];
        masses[cell] = cdf > below ? cdf - below : 0;
        if (cdf > below) below = cdf;
      }
      masses[next.length] = Math.max(0, 1 - below);
      all.push(masses);
    }
    return all;
  }
}
