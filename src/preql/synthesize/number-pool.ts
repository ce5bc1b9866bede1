import { bisectRight } from "d3-array";
import { countBelow } from "../../common/numbers.js";
import type { Random } from "../../model/random.js";

/** A number that few rows have is moved by up to the distance to this many rows beyond it. */
const BLUR_ROWS = 2;
const MOST_DECIMALS = 12;

/** 10 to the power of the number's decimals, or 0 if it has very many. */
function precisionOf(x: number): number {
  for (let decimals = 0, scale = 1; decimals <= MOST_DECIMALS; decimals++, scale *= 10)
    if (Math.round(x * scale) / scale === x) return scale;
  return 0;
}

/** A column's real numbers in order, and what may be given out in the place of each. */
export class NumberPool {
  /** The kth smallest and the kth largest. Nothing beyond them is given out. */
  readonly low: number;
  readonly high: number;
  /** By position: how far the number may be moved. It is 0 where k rows have it. */
  private readonly reaches: Float64Array;

  /** `sorted` has at least 2k − 1 numbers. `recorded` rounds one to the column's step. */
  constructor(
    readonly sorted: Float64Array,
    private readonly k: number,
    readonly recorded: (x: number) => number,
  ) {
    const last = sorted.length - 1;
    [this.low, this.high] = [sorted[k - 1], sorted[last - k + 1]];
    this.reaches = new Float64Array(sorted.length);
    for (let start = 0, end = 0; start <= last; start = end) {
      const x = sorted[start];
      while (sorted[end] === x) end++;
      if (end - start >= k) continue;
      const below = x - sorted[Math.max(start - BLUR_ROWS, 0)];
      const above = sorted[Math.min(end - 1 + BLUR_ROWS, last)] - x;
      // The nearer side decides, so that nothing lands in the void beside a code such as −999.
      this.reaches.fill(Math.min(below || above, above || below), start, end);
    }
  }

  allows(x: number): boolean {
    return x >= this.low && x <= this.high;
  }

  /**
   * The move that brings a number into the range. It is mirrored at an end that few rows have, as
   * all that lie beyond would otherwise pile up on one person's value.
   */
  shiftInto(x: number): number {
    const { low, high, k, sorted } = this;
    if (this.allows(x)) return 0;
    const [end, position] = x < low ? [low, k - 1] : [high, sorted.length - k];
    const depth = this.isCommon(position) ? 0 : Math.abs(end - x) % (high - low) || 0;
    return end - x + Math.sign(end - x) * depth;
  }

  /** Of equal numbers, the middle one's. */
  positionOf(x: number): number {
    return (countBelow(this.sorted, x) + bisectRight(this.sorted, x) - 1) >> 1;
  }

  isCommon(position: number): boolean {
    return this.reaches[position] === 0;
  }

  /** A common number as it is, and any other blurred, with as many decimals as it had. */
  release(position: number, random: Random): number {
    const { sorted, k, low, high } = this;
    const at = Math.min(Math.max(position, k - 1), sorted.length - k);
    const [x, reach] = [sorted[at], this.reaches[at]];
    if (reach === 0) return x;
    const shift = reach * (2 * random.uniform() - 1);
    const moved = this.allows(x + shift) ? x + shift : x - shift;
    const scale = precisionOf(x);
    const blurred = this.recorded(scale ? Math.round(moved * scale) / scale : moved);
    return Math.min(Math.max(blurred, low), high);
  }
}
