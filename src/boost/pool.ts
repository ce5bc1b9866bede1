// Linear pools of the trees and the mixture.
import { greatest } from "d3-array";
import { mean } from "../common/numbers.js";
import { leastPassing } from "../model/predictive/laws/negative-binomial.js";
import type { Distribution } from "../model/predictive/types.js";
import type { FeatureCell } from "../schema/codec.js";
import type { ClassOpinion, NumberOpinion } from "./consult.js";
import { KNOT_LEVELS } from "./knot-law.js";

/** Quantiles are found to within this share of the nearer tail's probability. */
const TOLERANCE = 1e-5;
/** A cdf is not known well enough nearer to 0 or 1 than this. */
const FAR_TAIL = 1e-4;

/**
 * The probabilities of some values, each known by its mark. Values that share a class divide it as
 * the mixture does, and what the mixture rules out stays impossible.
 */
export function pooledProbabilities(
  marks: readonly FeatureCell[],
  byMixture: readonly number[],
  { cells, probabilities, weight }: ClassOpinion,
): number[] {
  const classes = marks.map((mark) => {
    const at = cells.findIndex(
      (cell) => cell.featureId === mark.featureId && cell.value === mark.value,
    );
    return at < 0 ? cells.length : at;
  });
  const masses = new Float64Array(cells.length + 1);
  classes.forEach((own, at) => (masses[own] += byMixture[at]));
  const possible = probabilities.reduce((total, p, own) => total + (masses[own] > 0 ? p : 0), 0);
  if (!(possible > 0)) return [...byMixture];
  return byMixture.map((probability, at) => {
    const byTrees =
      ((probabilities[classes[at]] ?? 0) / possible) * (probability / masses[classes[at]]);
    return (1 - weight) * probability + weight * (byTrees || 0);
  });
}

/** The probability whose log odds are `factor` times as great. */
const sharpened = (probability: number, factor: number): number =>
  1 / (1 + (Math.max(1 - probability, 0) / probability) ** factor);

/** The distribution of a real or a count. */
export class PooledDistribution implements Distribution {
  readonly isWhole?: boolean;

  constructor(
    private readonly mixture: Distribution,
    private readonly opinion: NumberOpinion,
  ) {
    this.isWhole = mixture.isWhole;
  }

  logDensity(value: number): number {
    const { laws, weight, sharpening } = this.opinion;
    const byTrees = weight * mean(laws.map((law) => law.density(value)));
    const logMixture = Math.log1p(-weight) + this.mixture.logDensity(value);
    const logPool = byTrees > 0 ? Math.log(byTrees + Math.exp(logMixture)) : logMixture;
    // The slope of the sharpening at the value, or across a count's step.
    const inside = (p: number): number => Math.min(Math.max(p, FAR_TAIL), 1 - FAR_TAIL);
    const high = inside(this.poolCdf(value));
    const low = Math.min(this.isWhole ? this.poolCdf(value - 1) : 1, high * (1 - FAR_TAIL / 100));
    const rise = sharpened(high, sharpening) - sharpened(low, sharpening);
    return logPool + Math.log(rise / (high - low));
  }

  cdf(value: number): number {
    return sharpened(this.poolCdf(value), this.opinion.sharpening);
  }

  private poolCdf(value: number): number {
    const { laws, weight } = this.opinion;
    const end = this.isWhole ? Math.floor(value) + 0.5 : value;
    let byTrees = 0;
    for (const law of laws) byTrees += law.cdf(end) / laws.length;
    return weight * byTrees + (1 - weight) * this.mixture.cdf(value);
  }

  /** It lies between the least and the greatest of the parts' own quantiles. */
  quantile(probability: number): number {
    const target = Math.min(
      Math.max(sharpened(probability, 1 / this.opinion.sharpening), 1e-9),
      1 - 1e-9,
    );
    const own = [this.mixture, ...this.opinion.laws].map((part) => part.quantile(target));
    let [low, high] = [Math.min(...own), Math.max(...own)];
    if (this.isWhole)
      return leastPassing(
        (count) => this.poolCdf(count) >= target,
        Math.max(Math.round(own[1]), 0),
        1,
      );
    let [below, above] = [this.poolCdf(low) - target, this.poolCdf(high) - target];
    if (below >= 0 || above <= 0) return below >= 0 ? low : high;
    // False position, with the Illinois rule; every fourth step halves, in case the cdf jumps.
    for (let step = 1, side = 0; step < 200; step++) {
      const share = step % 4 === 0 ? 0.5 : below / (below - above);
      const middle = (1 - share) * low + share * high;
      const excess = this.poolCdf(middle) - target;
      if (Math.abs(excess) < TOLERANCE * Math.min(target, 1 - target)) return middle;
      if (share === 0.5 && (middle <= low || middle >= high)) break;
      if (excess < 0) [low, below, above] = [middle, excess, side < 0 ? above / 2 : above];
      else [high, above, below] = [middle, excess, side > 0 ? below / 2 : below];
      side = Math.sign(excess);
    }
    return high;
  }

  /** The denser of the mixture's mode and the middle of the trees' densest piece. */
  mode(): number {
    const { laws } = this.opinion;
    const snap = (value: number): number => (this.isWhole ? Math.round(value) : value);
    const middles = KNOT_LEVELS.slice(1).map((level, at) => (level + KNOT_LEVELS[at]) / 2);
    const points = laws.flatMap((law) => middles.map((level) => snap(law.quantile(level))));
    const byTrees = greatest(points, (point) => mean(laws.map((law) => law.density(point))));
    return (
      greatest([this.mixture.mode(), byTrees ?? []].flat(), (point) => this.logDensity(point)) ??
      NaN
    );
  }

  /** With a weight of its own, since the best blend for squared error is seldom the best for the rest. */
  mean(): number {
    return this.meanBy((mixture) => mixture.mean());
  }

  meanBy(meanOf: (mixture: Distribution) => number): number {
    const { laws, meanWeight } = this.opinion;
    const byTrees = mean(laws.map((law) => law.mean()));
    return meanWeight * byTrees + (1 - meanWeight) * meanOf(this.mixture);
  }

  /** About `mean`. */
  variance(): number {
    const [{ laws, weight }, centre] = [this.opinion, this.mean()];
    const byMixture = this.mixture.variance() + (this.mixture.mean() - centre) ** 2;
    return weight * mean(laws.map((law) => law.moment(2, centre))) + (1 - weight) * byMixture;
  }

  disagreement(): number | undefined {
    return this.mixture.disagreement?.();
  }
}
