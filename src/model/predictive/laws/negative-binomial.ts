import type { Interval } from "../../feature.js";
import type { Random } from "../../random.js";
import { logGamma } from "../../special.js";
import type { FeatureEvent } from "../evidence.js";
import { logIncompleteBeta } from "./incomplete-beta.js";
import { logAdd, logSubtract } from "./numerics.js";

/** log x! less Stirling's approximation of it. */
function stirlingError(x: number): number {
  if (x < 15) return logGamma(x + 1) - (x + 0.5) * Math.log(x) + x - Math.log(2 * Math.PI) / 2;
  const s = 1 / (x * x);
  return (1 / 12 - s * (1 / 360 - s * (1 / 1260 - s * (1 / 1680 - s / 1188)))) / x;
}

/** x log(x / expected) + expected − x, from the gap x − expected, which the caller knows exactly. */
function deviance(x: number, expected: number, gap: number): number {
  const v = gap / (x + expected);
  if (Math.abs(v) > 0.03) return x * Math.log(x / expected) - gap;
  const s = v * v;
  return gap * v + 2 * x * v * s * (1 / 3 + s * (1 / 5 + s * (1 / 7 + s * (1 / 9 + s / 11))));
}

/** The least whole number that passes a test which, once passed, stays passed. */
export function leastPassing(
  passes: (count: number) => boolean,
  start: number,
  step: number,
): number {
  let failing = Math.floor(start);
  let passing = failing;
  let reach = Math.max(1, Math.ceil(step));
  if (passes(passing)) {
    for (failing -= reach; failing >= 0 && passes(failing); failing -= reach *= 2)
      passing = failing;
    failing = Math.max(failing, -1);
  } else {
    for (passing += reach; passing < 1e300 && !passes(passing); passing += reach *= 2)
      failing = passing;
  }
  for (;;) {
    const middle = Math.floor((failing + passing) / 2);
    if (middle <= failing || middle >= passing) return passing;
    if (passes(middle)) passing = middle;
    else failing = middle;
  }
}

/** A Poisson count whose mean has a Gamma(shape, rate) distribution. */
export class NegativeBinomial {
  constructor(
    readonly shape: number,
    readonly rate: number,
  ) {}

  get mean(): number {
    return this.shape / this.rate;
  }

  get variance(): number {
    return this.mean * (1 + 1 / this.rate);
  }

  get mode(): number {
    return Math.max(0, Math.floor((this.shape - 1) / this.rate));
  }

  /** In Loader's saddle-point form (2000), where log-gammas of huge counts would cancel. */
  logProbability(count: number): number {
    const { shape, rate } = this;
    if (count === 0) return -shape * Math.log1p(1 / rate);
    const total = shape + count;
    const gap = (shape - count * rate) / (rate + 1);
    const errors = stirlingError(total) - stirlingError(shape) - stirlingError(count);
    const deviances =
      deviance(shape, (total * rate) / (rate + 1), gap) + deviance(count, total / (rate + 1), -gap);
    return errors - deviances + Math.log(shape / total / (2 * Math.PI * count)) / 2;
  }

  /** Of the part of the event that lies between `least` and `most`. */
  logMass(event: FeatureEvent, least = 0, most = Infinity): number {
    let total = -Infinity;
    for (const { low, high } of event) {
      total = logAdd(
        total,
        this.logMassOf({ low: Math.max(low, least), high: Math.min(high, most) }),
      );
    }
    return total;
  }

  /** Given the event. Sums of (k − mean) p(k) telescope, so they need only the intervals' ends. */
  momentsWithin(event: FeatureEvent): { mean: number; variance: number } {
    const { shape, rate, mean } = this;
    const logMass = this.logMass(event);
    let shift = 0;
    let square = 0;
    const addEnd = (end: number, sign: number): void => {
      if (end === Infinity) return;
      const flow = sign * end * (1 + 1 / rate) * Math.exp(this.logProbability(end) - logMass);
      shift += flow;
      square += (end - mean) * flow;
    };
    for (const { low, high } of event) {
      addEnd(low, 1);
      addEnd(high + 1, -1);
    }
    square += (shape + mean + shift) / rate;
    return { mean: mean + shift, variance: Math.max(0, square - shift * shift) };
  }

  draw(random: Random): number {
    return random.poisson(random.gamma(this.shape) / this.rate);
  }

  /** The least count up to which lies a share `position` of the event's mass. */
  quantileWithin(event: FeatureEvent, position: number, logMass: number): number {
    const target = logMass + Math.log(position);
    const start = Math.min(Math.max(this.mean, event[0].low), event[event.length - 1].high);
    return leastPassing(
      (count) => this.logMass(event, 0, count) >= target,
      start,
      Math.sqrt(this.variance),
    );
  }

  /** log P(x < count), or log P(x ≥ count) for the upper tail. */
  private logTail(count: number, upper: boolean): number {
    if (count <= 0 || count === Infinity) return upper === count <= 0 ? 0 : -Infinity;
    const { shape, rate } = this;
    const logFront = this.logProbability(count) + Math.log(count);
    return upper
      ? logIncompleteBeta(1 / (rate + 1), rate / (rate + 1), count, shape, logFront)
      : logIncompleteBeta(rate / (rate + 1), 1 / (rate + 1), shape, count, logFront);
  }

  private logMassOf({ low, high }: Interval): number {
    if (low > high) return -Infinity;
    if (high - low < 4) {
      let total = -Infinity;
      for (let i = 0; i <= high - low; i++) total = logAdd(total, this.logProbability(low + i));
      return total;
    }
    return low > this.mean
      ? logSubtract(this.logTail(low, true), this.logTail(high + 1, true))
      : logSubtract(this.logTail(high + 1, false), this.logTail(low, false));
  }
}
