import type { BranchMixture } from "./conditional.js";
import { isEnumerable, unionOf } from "./entropy/outcomes.js";
import { type Pair, pairAverages } from "./entropy/pairs.js";
import { EntropySums } from "./entropy/sums.js";
import type { Conditional, EntropyOptions, Estimate, Information } from "./types.js";

type FeatureSet = readonly number[];

/** Bounds on the pairs that are worked on together, and so on memory. */
const MOST_SETS = 1024;
const MOST_PAIRS = 2 ** 16;

/** The joint entropy of each set of features: differential for reals, and 0 for what is given. */
export function entropies(
  conditional: Conditional,
  sets: readonly FeatureSet[],
  options: EntropyOptions,
): Estimate[] {
  const given = options.givenFeatureIds ?? [];
  const sums = new EntropySums(conditional, unionOf([given, ...sets]), options);
  return sets.map((set) => sums.estimate([[...set, ...given]], [given]));
}

/** The mutual information of each pair of sets. A sampled one can fall just below 0. */
export function informations(
  conditional: Conditional,
  pairs: readonly (readonly [FeatureSet, FeatureSet])[],
  options: EntropyOptions,
): Information[] {
  const given = options.givenFeatureIds ?? [];
  const sums = new EntropySums(conditional, unionOf([given, ...pairs.flat()]), options);
  const singles = new Map<string, Estimate>();
  const entropyOf = (set: FeatureSet): Estimate => {
    const entropy = singles.get(set.join()) ?? sums.estimate([[...set, ...given]], [given]);
    singles.set(set.join(), entropy);
    return entropy;
  };

  const results = new Array<Information>(pairs.length);
  const positions = new Map<string, number>();
  const sets: FeatureSet[] = [];
  const waiting: { index: number; pair: Pair }[] = [];
  const positionOf = (set: FeatureSet): number => {
    if (!positions.has(set.join())) positions.set(set.join(), sets.push(set) - 1);
    return positions.get(set.join()) as number;
  };
  const answerWaiting = (): void => {
    const scored = sets
      .splice(0)
      .map((set) => ({ featureIds: unionOf([set]), scores: sums.scoresOf(unionOf([set])) }));
    const averages = pairAverages(
      conditional as BranchMixture,
      sums.draws,
      scored,
      waiting.map(({ pair }) => pair),
    );
    waiting.splice(0).forEach(({ index }, i) => {
      const [first, second] = pairs[index].map(entropyOf);
      results[index] = {
        ...averages.estimate(2 * i),
        first,
        second,
        joint: averages.estimate(2 * i + 1),
      };
    });
    positions.clear();
  };

  pairs.forEach(([a, b], index) => {
    const all = unionOf([a, b, given]);
    const isPlain = given.length === 0 && !a.some((id) => b.includes(id));
    if (isPlain && !isEnumerable(conditional.features, all)) {
      waiting.push({ index, pair: [positionOf(a), positionOf(b)] });
      if (sets.length >= MOST_SETS || waiting.length >= MOST_PAIRS) answerWaiting();
      return;
    }
    const information = sums.estimate(
      [
        [...a, ...given],
        [...b, ...given],
      ],
      [all, given],
    );
    results[index] = {
      ...information,
      first: entropyOf(a),
      second: entropyOf(b),
      joint: sums.estimate([all], [given]),
    };
  });
  if (waiting.length > 0) answerWaiting();
  return results;
}
