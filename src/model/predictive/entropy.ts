import { sum } from "../../common/numbers.js";
import { isDiscrete } from "../feature.js";
import type { Sample } from "../sample.js";
import type { BranchMixture } from "./conditional.js";
import { LevelPairs } from "./entropy/level-pairs.js";
import { isEnumerable, unionOf } from "./entropy/outcomes.js";
import { type Pair, PairAverages } from "./entropy/pairs.js";
import { EntropySums } from "./entropy/sums.js";
import { codeCountOf } from "./known.js";
import type { Conditional, EntropyOptions, Estimate, Information } from "./types.js";

type FeatureSet = readonly number[];

/** Bounds on the pairs that are worked on together, and so on memory. */
const MOST_SETS = 1024;
const MOST_GROUPS_OF_SETS = 2 ** 19;
const MOST_PAIRS = 2 ** 16;
/** A joint table of up to this many cells is about as quick as sampling. */
const MOST_LEVEL_PAIRS = 4096;

function mostSetsIn(conditional: BranchMixture): number {
  const groupsIn = ({ kinds }: Sample): number =>
    kinds.reduce((most, { groupSizes }) => Math.max(most, groupSizes.length + 1), 0);
  const groups = sum(conditional.branches().map(({ branch }) => groupsIn(branch.sample.sample)));
  return Math.min(Math.ceil(MOST_GROUPS_OF_SETS / groups), MOST_SETS);
}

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
  const { features } = conditional;
  const featureIds = new Set(given);
  for (const pair of pairs) for (const set of pair) for (const id of set) featureIds.add(id);
  const sums = new EntropySums(conditional, unionOf([[...featureIds]]), options);
  const singles = new Map<string, Estimate>();
  const entropyOf = (set: FeatureSet): Estimate => {
    const entropy = singles.get(set.join()) ?? sums.estimate([[...set, ...given]], [given]);
    singles.set(set.join(), entropy);
    return entropy;
  };

  const results = new Array<Information>(pairs.length);
  const positions = new Map<string | number, number>();
  const sets: FeatureSet[] = [];
  const waiting: { index: number; pair: Pair }[] = [];
  const positionOf = (set: FeatureSet): number => {
    const key = set.length === 1 ? set[0] : set.join();
    if (!positions.has(key)) positions.set(key, sets.push(set) - 1);
    return positions.get(key) as number;
  };
  const answerWaiting = (): void => {
    const scored = sets.splice(0).map((set) => unionOf([set]));
    const placed = waiting.map(({ pair }) => pair);
    const averages = new PairAverages(conditional as BranchMixture, sums.draws, scored, placed);
    const alone = scored.map((set, i) => {
      sums.scoresOf(set, averages.scores[i]);
      return entropyOf(set);
    });
    waiting.splice(0).forEach(({ index, pair: [a, b] }, i) => {
      const { value, standardError } = averages.information(i);
      const joint = averages.jointEntropy(i);
      results[index] = { value, standardError, first: alone[a], second: alone[b], joint };
    });
    positions.clear();
  };

  const mostSets = mostSetsIn(conditional as BranchMixture);
  const levelPairs = new LevelPairs(conditional as BranchMixture);
  const levelsIn = (set: FeatureSet): number =>
    set.length === 1 && isDiscrete(features[set[0]]) ? codeCountOf(features[set[0]]) : Infinity;

  pairs.forEach(([a, b], index) => {
    if (given.length === 0 && a[0] !== b[0] && levelsIn(a) * levelsIn(b) <= MOST_LEVEL_PAIRS) {
      results[index] = levelPairs.information(a[0], b[0]);
      return;
    }
    const isPlain = given.length === 0 && !a.some((id) => b.includes(id));
    if (isPlain && !isEnumerable(features, [...a, ...b])) {
      waiting.push({ index, pair: [positionOf(a), positionOf(b)] });
      if (sets.length >= mostSets || waiting.length >= MOST_PAIRS) answerWaiting();
      return;
    }
    const all = unionOf([a, b, given]);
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
