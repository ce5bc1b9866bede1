import { type Feature, isCount } from "../../model/feature.js";
import type { Alternatives } from "../codec.js";
import type { Limit } from "./coder.js";

/** A step finer than this share of a number is below what a double can hold. */
const FINEST_STEP = 1e-14;

/** The greatest power of ten that a double holds exactly. */
const LAST_EXACT_POWER = 1e22;

/** Drops the last two digits of a double, where the error of a product or a quotient lies. */
export function tidy(x: number): number {
  return Number.isInteger(x) && Math.abs(x) < 2 ** 53 ? x : Number(x.toPrecision(15));
}

/** The values that a gp or nich feature can record: multiples of its step within its bounds. */
export class StepGrid {
  readonly step: number;
  private readonly lower: number;
  private readonly upper: number;
  private readonly isCount: boolean;
  /** The number of steps in 1 where that is whole, or else 0. Dividing by it gives decimals exactly. */
  private readonly perUnit: number;

  constructor(
    private readonly featureId: number,
    feature: Feature,
  ) {
    this.isCount = isCount(feature);
    this.step = this.isCount ? 1 : (feature.step ?? 0);
    this.lower = this.isCount ? 0 : (feature.lower ?? -Infinity);
    this.upper = feature.upper ?? Infinity;
    const perUnit = tidy(1 / this.step);
    const isExact = perUnit <= LAST_EXACT_POWER && 1 / perUnit === this.step;
    this.perUnit =
      Number.isSafeInteger(perUnit) || (isExact && Number.isInteger(perUnit)) ? perUnit : 0;
  }

  /** The nearest multiple of the step. */
  round(x: number): number {
    // Math.round compiles to a branch, which draws mispredict half of the time.
    return this.resolves(x) ? this.multiple(Math.floor(x / this.step + 0.5)) : x;
  }

  /** The nearest value that can be recorded. */
  nearest(x: number): number {
    const rounded = this.round(x);
    return rounded < this.lower ? this.lower : rounded > this.upper ? this.upper : rounded;
  }

  nearestOfEach(xs: Float64Array): number[] {
    const values = new Array<number>(xs.length);
    const { perUnit, lower, upper } = this;
    const widest = Math.min(this.step / FINEST_STEP, upper);
    for (let i = 0; i < xs.length; i++) {
      const rounded = Math.floor(xs[i] * perUnit + 0.5) / perUnit;
      // Without a whole number of steps in 1, this is NaN.
      values[i] = rounded >= lower && Math.abs(rounded) < widest ? rounded : this.nearest(xs[i]);
    }
    return values;
  }

  /**
   * The event that the recorded value lies within the limits. With `skipsZero`, what would round
   * to zero belongs to the step on its own side.
   */
  within(low?: Limit<number>, high?: Limit<number>, skipsZero = false): Alternatives {
    const first = low ? this.firstBeyond(low.at, low.included) : -Infinity;
    const last = high ? -this.firstBeyond(-high.at, high.included) : Infinity;
    if (first > last || first > this.upper || last < this.lower) return [];
    const { featureId } = this;
    if (this.isCount) return [[{ featureId, low: Math.max(first, 0), high: last + 0 }]];
    const [from, to] = [first - this.step / 2, last + this.step / 2].map((end) =>
      skipsZero && Math.abs(end) < this.step ? 0 : end,
    );
    if (from === 0 && to === 0) return [];
    // Whatever lies beyond a bound is recorded as that bound.
    return [
      [
        {
          featureId,
          low: first <= this.lower ? -Infinity : from,
          high: last >= this.upper ? Infinity : to,
        },
      ],
    ];
  }

  /** The event that the recorded value is one of these. Without a step, each is a density. */
  among(values: number[], skipsZero = false): Alternatives {
    const possible = this.isCount ? values.filter(Number.isInteger) : values;
    return [...new Set(possible.map((x) => this.round(x)))].flatMap((at) => {
      if (!this.resolves(at)) return [[{ featureId: this.featureId, value: at }]];
      return this.within({ at, included: true }, { at, included: true }, skipsZero);
    });
  }

  private resolves(x: number): boolean {
    return this.step > Math.abs(x) * FINEST_STEP;
  }

  private multiple(steps: number): number {
    // Adding 0 turns −0 into 0.
    return (this.perUnit > 0 ? steps / this.perUnit : tidy(steps * this.step)) + 0;
  }

  /** The least multiple of the step that is above `x`, or at it if `included`. */
  private firstBeyond(x: number, included: boolean): number {
    if (!this.resolves(x)) return x;
    const steps = x / this.step;
    const whole = Math.round(steps);
    const isOnStep = Math.abs(steps - whole) <= Math.max(1e-9, Math.abs(steps) * FINEST_STEP);
    return this.multiple(isOnStep ? whole + (included ? 0 : 1) : Math.ceil(steps));
  }
}
