import { UNSEEN_LEVEL } from "../../feature.js";
import { indexAt, runningTotalsOf } from "../laws/numerics.js";
import type { Distribution } from "../types.js";

/** The distribution of a bb, dd or dpd. Its moments are those of the position in `probabilities`. */
export class LevelMixture implements Distribution {
  constructor(
    readonly probabilities: readonly number[],
    private readonly levelCount: number,
    readonly disagreement?: () => number,
  ) {}

  logDensity(code: number): number {
    return Math.log(this.probabilities[Math.min(code, this.levelCount)] ?? 0);
  }

  cdf(value: number): number {
    return this.expectation((code) => (this.valueOf(code) <= value ? 1 : 0));
  }

  quantile(probability: number): number {
    const position = Math.max(probability, Number.MIN_VALUE);
    return this.valueOf(indexAt(runningTotalsOf(this.probabilities), position));
  }

  mode(): number {
    const { probabilities } = this;
    return this.valueOf(
      probabilities.reduce((best, p, code) => (p > probabilities[best] ? code : best), 0),
    );
  }

  mean(): number {
    return this.expectation((code) => code);
  }

  variance(): number {
    const mean = this.mean();
    return this.expectation((code) => (code - mean) ** 2);
  }

  private valueOf(code: number): number {
    return code < this.levelCount ? code : UNSEEN_LEVEL;
  }

  private expectation(of: (code: number) => number): number {
    return this.probabilities.reduce((total, p, code) => total + p * of(code), 0);
  }
}
