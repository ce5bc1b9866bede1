import { isDiscrete } from "../feature.js";
import { isEnumerable, unionOf } from "./entropy/outcomes.js";
import { EntropySums } from "./entropy/sums.js";
import { codeCountOf } from "./known.js";
import type { Conditional, EntropyOptions, Estimate, Information, SetPair } from "./types.js";

type FeatureSet = readonly number[];

/** A joint table of up to this many cells is about as quick as sampling. */
const MOST_LEVEL_PAIRS = 4096;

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

/**
 * Gives `report` the mutual information of each pair of sets, in no fixed order. A pair is two
 * positions in `sets`. A sampled information can fall just below 0.
 */
export function informations(
  conditional: Conditional,
  sets: readonly FeatureSet[],
  pairs: readonly SetPair[],
  options: EntropyOptions,
  report: (pair: number, information: Information) => void,
): void {
  const given = options.givenFeatureIds ?? [];
  const { features } = conditional;
  const sums = new EntropySums(conditional, unionOf([given, ...sets]), options);
  const alone: Estimate[] = [];
  const entropyOf = (set: number): Estimate =>
    (alone[set] ??= sums.estimate([[...sets[set], ...given]], [given]));
  const pairwise = given.length === 0 ? conditional.pairwise?.() : undefined;
  const levels = sets.map(([id, ...others]) =>
    id !== undefined && others.length === 0 && isDiscrete(features[id])
      ? codeCountOf(features[id])
      : Infinity,
  );

  /** Pairs to be averaged over draws, by their square of the table of all pairs. */
  const tiles = new Map<number, number[]>();
  pairs.forEach(([first, second], index) => {
    const [a, b] = [sets[first], sets[second]];
    if (pairwise && !a.some((id) => b.includes(id))) {
      if (levels[first] * levels[second] <= MOST_LEVEL_PAIRS)
        return report(index, pairwise.ofLevels(a[0], b[0]));
      if (!isEnumerable(features, [...a, ...b])) {
        const { tileSize } = pairwise;
        const key = Math.floor(first / tileSize) * sets.length + Math.floor(second / tileSize);
        return tiles.get(key)?.push(index) ?? tiles.set(key, [index]);
      }
    }
    const all = [...a, ...b, ...given];
    report(index, {
      ...sums.estimate(
        [a, b].map((set) => [...set, ...given]),
        [all, given],
      ),
      first: entropyOf(first),
      second: entropyOf(second),
      joint: sums.estimate([all], [given]),
    });
  });

  if (!pairwise) return;
  for (const tile of tiles.values()) {
    const used = new Map<number, number>();
    const placeOf = (set: number): number => used.get(set) ?? used.set(set, used.size).size - 1;
    const placed = tile.map((index): SetPair => [
      placeOf(pairs[index][0]),
      placeOf(pairs[index][1]),
    ]);
    const scored = Array.from(used.keys(), (set) => unionOf([sets[set]]));
    const averages = pairwise.ofDraws(sums.draws, scored, placed);
    for (const [set, place] of used) {
      sums.scoresOf(scored[place], averages.scores[place]);
      entropyOf(set);
    }
    tile.forEach((index, at) => {
      const { value, standardError } = averages.information(at);
      const [first, second] = pairs[index].map(entropyOf);
      report(index, { value, standardError, first, second, joint: averages.jointEntropy(at) });
    });
  }
}
