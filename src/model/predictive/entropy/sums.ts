import type { FeatureTable } from "../../feature-table.js";
import type { Conditional, EntropyOptions, Estimate } from "../types.js";
import { averageOf } from "./average.js";
import { allOutcomes, drawnOutcomes, isEnumerable, unionOf } from "./outcomes.js";

const MOST_SCORES_KEPT = 2 ** 22;

/** Signed sums of the joint entropies of sets of features. Each set is worked out once. */
export class EntropySums {
  private readonly exact = new Map<string, number>();
  private readonly scores = new Map<string, Float64Array>();
  private knownDraws?: FeatureTable;

  /** `featureIds` are all that will be asked about. */
  constructor(
    private readonly conditional: Conditional,
    private readonly featureIds: readonly number[],
    private readonly options: EntropyOptions,
  ) {}

  get draws(): FeatureTable {
    return (this.knownDraws ??= drawnOutcomes(this.conditional, this.featureIds, this.options));
  }

  /** Unless every set can be enumerated, all are averaged over the same draws, so errors cancel. */
  estimate(added: (readonly number[])[], subtracted: (readonly number[])[]): Estimate {
    const sets = [...added, ...subtracted].map((set) => unionOf([set]));
    const signOf = (set: number): number => (set < added.length ? 1 : -1);
    if (sets.every((set) => isEnumerable(this.conditional.features, set))) {
      const value = sets.reduce((total, set, i) => total + signOf(i) * this.enumerated(set), 0);
      return { value, standardError: 0 };
    }
    const { rowCount } = this.draws;
    const scores = sets.map((set) =>
      set.length > 0 ? this.scoresOf(set) : new Float64Array(rowCount),
    );
    let [total, squares] = [0, 0];
    for (let draw = 0; draw < rowCount; draw++) {
      let term = 0;
      for (let i = 0; i < scores.length; i++) term -= signOf(i) * scores[i][draw];
      total += term;
      squares += term * term;
    }
    return averageOf(total, squares, rowCount);
  }

  private enumerated(featureIds: number[]): number {
    const key = featureIds.join();
    let entropy = featureIds.length === 0 ? 0 : this.exact.get(key);
    if (entropy === undefined) {
      const outcomes = allOutcomes(this.conditional.features, featureIds, this.options.conceal);
      const scores = this.conditional.logProbabilities(outcomes, { featureIds });
      entropy = scores.reduce(
        (total, score) => (score > -Infinity ? total - Math.exp(score) * score : total),
        0,
      );
      this.exact.set(key, entropy);
    }
    return entropy;
  }

  /** The log probability of the features' values in each draw. `found` saves working them out. */
  scoresOf(featureIds: number[], found?: Float64Array): Float64Array {
    const key = featureIds.join();
    const scores =
      found ??
      this.scores.get(key) ??
      this.conditional.logProbabilities(this.draws, { featureIds });
    // The least recently used go first: most unions occur only once.
    this.scores.delete(key);
    this.scores.set(key, scores);
    if (this.scores.size * scores.length > MOST_SCORES_KEPT)
      this.scores.delete(this.scores.keys().next().value as string);
    return scores;
  }
}
