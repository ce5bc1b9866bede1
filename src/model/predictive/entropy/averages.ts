import type { Estimate } from "../types.js";

/** Running means of many series at once, with their standard errors (Welford's method). */
export class Averages {
  /** For each series: its length, its mean, and the sum of its squared deviations. */
  private readonly sums: Float64Array;

  constructor(seriesCount: number) {
    this.sums = new Float64Array(3 * seriesCount);
  }

  add(series: number, value: number): void {
    const { sums } = this;
    const at = 3 * series;
    const deviation = value - sums[at + 1];
    sums[at + 1] += deviation / ++sums[at];
    sums[at + 2] += deviation * (value - sums[at + 1]);
  }

  estimate(series: number): Estimate {
    const count = this.sums[3 * series];
    const variance = this.sums[3 * series + 2] / Math.max(count - 1, 1);
    return { value: this.sums[3 * series + 1], standardError: Math.sqrt(variance / count) };
  }
}
