import { bisectLeft, bisectRight } from "d3-array";
import type { Interval } from "../model/feature.js";

const LOWER_LEVELS = [0, 0.004, 0.012, 0.025, 0.05, 0.08, 0.12, 0.17, 0.23, 0.31, 0.4];
/** The probability below each knot. */
export const KNOT_LEVELS = [...LOWER_LEVELS, 0.5, ...LOWER_LEVELS.map((p) => 1 - p).reverse()];

/** A distribution that is uniform between each two of its quantiles. */
export class KnotLaw {
  /** Whatever lies beyond `reach` is recorded as the value at that end. */
  constructor(
    private readonly knots: Float64Array,
    private readonly reach: Interval,
    private readonly step: number,
  ) {
    const { low, high } = reach;
    // Such knots are spread over the outer half of that value's step, so that it has a density.
    const last = knots.length - 1;
    for (let at = 0; at <= last; at++) {
      if (!(knots[at] >= low)) knots[at] = low - (step / 2) * (1 - at / last);
      else if (knots[at] > high) knots[at] = high + ((step / 2) * at) / last;
    }
  }

  cdf(value: number): number {
    const { knots } = this;
    const above = bisectRight(knots, value);
    if (above === 0 || above === knots.length) return Math.min(above, 1);
    const share = (value - knots[above - 1]) / (knots[above] - knots[above - 1]);
    return KNOT_LEVELS[above - 1] + share * (KNOT_LEVELS[above] - KNOT_LEVELS[above - 1]);
  }

  quantile(probability: number): number {
    const above = Math.max(bisectLeft(KNOT_LEVELS, probability), 1);
    const share =
      (probability - KNOT_LEVELS[above - 1]) / (KNOT_LEVELS[above] - KNOT_LEVELS[above - 1]);
    return (1 - share) * this.knots[above - 1] + share * this.knots[above];
  }

  /** Averaged over the recording step, so that for a count it is the probability. */
  density(value: number): number {
    const { knots } = this;
    const width = this.step || 1e-6 * (knots[knots.length - 1] - knots[0]);
    return (this.cdf(value + width / 2) - this.cdf(value - width / 2)) / width || 0;
  }

  /** Within `reach`, though the step of a value at its end lies half beyond. */
  mean(): number {
    return Math.min(Math.max(this.moment(1), this.reach.low), this.reach.high);
  }

  /** E (x − centre), or E (x − centre)². */
  moment(power: 1 | 2, centre = 0): number {
    let total = 0;
    for (let at = 1; at < this.knots.length; at++) {
      const [a, b] = [this.knots[at - 1] - centre, this.knots[at] - centre];
      const own = power === 1 ? a / 2 + b / 2 : (a * a + a * b + b * b) / 3;
      total += (KNOT_LEVELS[at] - KNOT_LEVELS[at - 1]) * own;
    }
    return total;
  }
}
