import { leastPassing } from "../laws/negative-binomial.js";
import type { Distribution } from "../types.js";
import { cellEdges } from "./cells.js";
import { highestPoint } from "./peak.js";
import type { CountTerm } from "./terms.js";

const ANY_COUNT = [{ low: 0, high: Infinity }];
/** Below this, a cdf is summed by the probabilities' recurrence, which saves a fifth of `loom predict`. */
const SMALL_COUNTS = 256;

/** The distribution of a gp. */
export class CountMixture implements Distribution {
  readonly isWhole = true;
  /** The cdf at 0, 1, 2, …, and each term's weighted probability of the next count. */
  private readonly smallCdf: number[] = [];
  private next?: number[];
  private readonly isTruncated: boolean;

  constructor(
    private readonly terms: CountTerm[],
    readonly logDensity: (value: number) => number,
  ) {
    this.isTruncated = terms.some(({ event }) => event);
  }

  cdf(value: number): number {
    const count = Math.floor(value);
    if (count < 0) return 0;
    if (count < SMALL_COUNTS && !this.isTruncated) return this.summedTo(count);
    let total = 0;
    for (const { weight, law, event = ANY_COUNT, logMass } of this.terms) {
      if (count >= event[event.length - 1].high) total += weight;
      else if (count >= event[0].low)
        total += weight * Math.exp(law.logMass(event, 0, count) - logMass);
    }
    return Math.min(total, 1);
  }

  quantile(probability: number): number {
    const { law } = this.terms.reduce((best, term) => (term.weight > best.weight ? term : best));
    const target = Math.min(Math.max(probability, Number.MIN_VALUE), 1 - 1e-9);
    return leastPassing(
      (count) => this.cdf(count) >= target,
      law.mode,
      Math.sqrt(law.variance) / 2,
    );
  }

  mode(): number {
    const heavy = this.terms.filter(({ weight }) => weight > 1e-3);
    const ends = heavy.flatMap(({ event = [] }) => event.flatMap(({ low, high }) => [low, high]));
    const candidates = [
      0,
      ...cellEdges([this]).map(({ value }) => value),
      ...heavy.map(({ law }) => law.mode),
      ...ends,
    ];
    return highestPoint(this.logDensity, candidates, Math.round);
  }

  mean(): number {
    return this.moments().reduce((total, { weight, mean }) => total + weight * mean, 0);
  }

  variance(): number {
    const centre = this.mean();
    return this.moments().reduce(
      (total, { weight, mean, variance }) => total + weight * (variance + (mean - centre) ** 2),
      0,
    );
  }

  private moments(): { weight: number; mean: number; variance: number }[] {
    return this.terms.map(({ weight, law, event = ANY_COUNT }) => ({
      weight,
      ...law.momentsWithin(event),
    }));
  }

  private summedTo(count: number): number {
    const { terms, smallCdf } = this;
    const next = (this.next ??= terms.map(
      ({ weight, law }) => weight * Math.exp(law.logProbability(0)),
    ));
    for (let k = smallCdf.length; k <= count; k++) {
      let total = k > 0 ? smallCdf[k - 1] : 0;
      for (let i = 0; i < terms.length; i++) {
        const { shape, rate } = terms[i].law;
        total += next[i];
        next[i] *= (shape + k) / ((k + 1) * (rate + 1));
      }
      smallCdf.push(Math.min(total, 1));
    }
    return smallCdf[count];
  }
}
