import { LoomError } from "../../../common/errors.js";
import { sum, upTo } from "../../../common/numbers.js";
import {
  type Domain,
  domainOf,
  type Feature,
  FEATURE_TAGS,
  type FeatureTag,
  hasLevels,
  isCount,
  isReal,
  levelCountOf,
} from "../../../model/feature.js";
import { Random } from "../../../model/random.js";
import { sortFeatures } from "../../../schema/feature-list.js";

export interface PlantOptions {
  seed?: number;
  /** By default half the square root of the number of features, rounded up. */
  kinds?: number;
  /** In each kind. By default each draws its own number, from 3 to 8. */
  groups?: number;
}

/** A feature within one group. */
export type Parameters =
  { probabilities: number[] } | { rate: number } | { mean: number; deviation: number };

export interface PlantedKind {
  /** Ascending. */
  featureIds: number[];
  /** By group, largest first. */
  weights: number[];
  /** By position in `featureIds`, then by group. */
  parameters: Parameters[][];
}

export interface PlantedModel {
  features: Feature[];
  kinds: PlantedKind[];
}

/** Reals are recorded to three decimals. */
export const STEPS_PER_UNIT = 1000;
const DEFAULT_LEVELS: Partial<Record<Domain, number>> = { levels: 8, "unbounded levels": 40 };
/** Between neighbouring groups of a real or a count, in standard deviations. */
const SEPARATION = 4;

export function featureOf(
  name: string,
  model: FeatureTag,
  levelCount = DEFAULT_LEVELS[domainOf({ model })],
): Feature {
  if (isReal({ model })) return { name, model, step: 1 / STEPS_PER_UNIT };
  return hasLevels({ model }) ? { name, model, levelCount } : { name, model };
}

/** Equally many features of each model, in the store's order. */
export function mixedFeatures(
  count: number,
  models: readonly FeatureTag[] = FEATURE_TAGS,
): Feature[] {
  const digits = String(count - 1).length;
  return sortFeatures(
    Array.from({ length: count }, (_, i) => {
      const model = models[i % models.length];
      return featureOf(`${model}_${String(i).padStart(digits, "0")}`, model);
    }),
  );
}

function dirichlet(alphas: number[], random: Random): number[] {
  const gammas = alphas.map((alpha) => random.gamma(alpha));
  const total = sum(gammas);
  return gammas.map((gamma) => gamma / total);
}

/** Each group has a place of its own, and draws its parameters around that place. */
function parametersOf(feature: Feature, groupCount: number, random: Random): Parameters[] {
  const places = random.shuffle(upTo(groupCount));
  const jittered = (place: number): number => SEPARATION * (place + random.uniform() / 4);
  if (isReal(feature)) {
    return places.map((place) => ({
      mean: jittered(place),
      deviation: Math.exp(random.normal() / 8),
    }));
  }
  // The square root of a Poisson count has a standard deviation of ½.
  if (isCount(feature)) return places.map((place) => ({ rate: (1 + jittered(place) / 2) ** 2 }));
  const levelCount = levelCountOf(feature);
  const favourites = random.shuffle(upTo(levelCount));
  return places.map((place) => {
    const favourite = favourites[place % levelCount];
    const alphas = favourites.map((_, code) => (code === favourite ? 20 : 4 / levelCount));
    return { probabilities: dirichlet(alphas, random) };
  });
}

/** Draws a model from a prior under which kinds are equally large and groups are far apart. */
export function plantModel(features: readonly Feature[], options: PlantOptions = {}): PlantedModel {
  const {
    seed = 0,
    kinds: kindCount = Math.ceil(Math.sqrt(features.length) / 2),
    groups,
  } = options;
  if (kindCount > features.length) {
    throw new LoomError(
      `${features.length} features cannot make ${kindCount} kinds. Ask for fewer kinds.`,
    );
  }
  const random = new Random(seed, 0);
  // Dealt model by model, so that every kind gets its share of the more telling ones.
  const rank = (id: number): number => FEATURE_TAGS.indexOf(features[id].model);
  const dealt = random.shuffle(upTo(features.length)).sort((a, b) => rank(a) - rank(b));
  const kinds = upTo(kindCount).map((kind): PlantedKind => {
    const featureIds = dealt.filter((_, i) => i % kindCount === kind).sort((a, b) => a - b);
    const groupCount = groups ?? 3 + random.below(6);
    const weights = dirichlet(new Array<number>(groupCount).fill(8), random).sort((a, b) => b - a);
    return {
      featureIds,
      weights,
      parameters: featureIds.map((id) => parametersOf(features[id], groupCount, random)),
    };
  });
  return { features: [...features], kinds };
}
