import { quantile } from "d3-array";
import { sum } from "../../common/numbers.js";
import { NUMBER, RowHash } from "../synthesize/cells.js";
import { NO_LEVEL, type Sides, type StackedColumn } from "./sides.js";

/** Numbers are held within this many ranges of 0. Levels lie above, and gaps below. */
const FAR = 1e9;

/** Names and codes that most rows have to themselves part all rows alike, and are replaced in a copy. */
export function isIdentifying({ realCounts, isMeasured }: StackedColumn): boolean {
  return !isMeasured && 2 * realCounts.filter((count) => count === 1).length > sum(realCounts);
}

/** From the 1st percentile to the 99th, or the whole range where those are equal. */
function rangeOf(numbers: Float64Array): number {
  const between = (share: number): number =>
    (quantile(numbers, 1 - share) ?? 0) - (quantile(numbers, share) ?? 0);
  return between(0.01) || between(0) || 1;
}

export interface Neighbour {
  /** A position among the points that were searched. */
  at: number;
  distance: number;
}

/**
 * Rows as points, at which Gower's distance (1971) is the mean of the differences, each capped at 1:
 * numbers are in units of their range, and levels and gaps lie at least 1 from all else.
 */
export class RowPoints {
  constructor(
    readonly width: number,
    private readonly cells: Float64Array,
  ) {}

  static of({ columns, realCount, rowCount }: Sides): RowPoints {
    const placed = columns.filter((column) => column.modelled && !isIdentifying(column));
    const cells = new Float64Array(rowCount * placed.length);
    placed.forEach(({ numbers, codes }, at) => {
      const range = rangeOf(numbers.subarray(0, realCount));
      for (let row = 0; row < rowCount; row++) {
        const label = codes[row] === NO_LEVEL ? -FAR - 1 : FAR + 1 + codes[row];
        const scaled = Math.min(Math.max(numbers[row] / range, -FAR), FAR);
        cells[row * placed.length + at] = Number.isNaN(scaled) ? label : scaled;
      }
    });
    return new RowPoints(placed.length, cells);
  }

  at(row: number): Float64Array {
    return this.cells.subarray(row * this.width, (row + 1) * this.width);
  }

  select(rows: readonly number[]): RowPoints {
    const cells = new Float64Array(rows.length * this.width);
    rows.forEach((row, at) => cells.set(this.at(row), at * this.width));
    return new RowPoints(this.width, cells);
  }

  /** The nearest other row among the first `count`. */
  nearest(row: number, count: number): Neighbour {
    const { cells, width } = this;
    const probe = this.at(row);
    let [at, least] = [-1, Infinity];
    for (let other = 0; other < count && least > 0; other++) {
      let distance = 0;
      for (let column = 0, cell = other * width; column < width && distance < least; column++) {
        const difference = Math.abs(probe[column] - cells[cell++]);
        // Twice min(difference, 1), without a branch that would often be mispredicted.
        distance += difference + 1 - Math.abs(difference - 1);
      }
      if (distance < least && other !== row) [at, least] = [other, distance];
    }
    return { at, distance: least / (2 * width) };
  }

  /** 53 bits that are the same for equal rows. */
  hash(row: number): number {
    const hash = new RowHash();
    for (const cell of this.at(row)) hash.add(NUMBER, cell);
    return hash.take();
  }
}
