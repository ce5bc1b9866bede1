import { isReal } from "../model/feature.js";
import {
  isReals,
  MAX_BLOCK_SIZE,
  type Reals,
  withMember,
} from "../model/features/block/membership.js";
import type { Units } from "../model/features/feature-model.js";
import { modelOfFeature } from "../model/features/registry.js";
import { spanOf, type TreeComponent, treeOf } from "../model/features/tree/component.js";
import { fitNode } from "../model/features/tree/node.js";
import { typicalValue } from "../model/hyperprior.js";
import type { ProcessPriors } from "../model/pitman-yor.js";
import { type Component, featureIdsOf, isBlock, type PitmanYor } from "../model/sample.js";
import { straightWarp } from "../model/warp.js";
import { straightAsinh } from "./search/warps/asinh.js";
import { outlyingReach, profileOf, type RealProfile } from "./search/warps/profile.js";
import { linearWarp } from "./search/warps/tails.js";
import type { ChainState } from "./state.js";

/** Sets each feature's hyperpriors from its cells, and returns the reals' profiles. Comes before any warp. */
export function surveyFeatures(state: ChainState): Map<number, RealProfile> {
  const profiles = new Map<number, RealProfile>();
  state.features.forEach((feature, id) => {
    const given = feature.hyperpriors ?? {};
    const values = state.cells.values[id];
    const profile = isReal(feature) ? profileOf(feature, values) : undefined;
    if (profile) profiles.set(id, profile);
    const units = profile && plainUnitsOf(profile);
    state.hyperpriors[id] =
      modelOfFeature(feature).scaleHyperpriors?.(given, values, units) ?? given;
  });
  return profiles;
}

/** Values more units out than this would distort a plain real, and overflow the kernels in the end. */
const PLAIN_REACH = 1e4;

/** How a plain real is standardised. */
export function plainUnitsOf(profile: RealProfile): Units {
  const unit = Math.max(profile.unit, outlyingReach(profile) / PLAIN_REACH ** 2);
  return { origin: profile.origin, unit };
}

/** Leaves a real unwarped in the sample, unless wild values must be brought in. A prior of its own forbids that. */
export function makePlain(state: ChainState, featureId: number, profile: RealProfile): void {
  const hasOwnPrior = Object.keys(state.features[featureId].hyperpriors ?? {}).length > 0;
  if (!hasOwnPrior && outlyingReach(profile) > PLAIN_REACH * profile.unit)
    return state.setWarp(featureId, linearWarp(profile, straightAsinh(profile).edge));
  const { origin, unit } = plainUnitsOf(profile);
  state.warps.plain.add(featureId);
  state.setWarp(featureId, straightWarp(origin, unit));
}

/** The prior that a feature starts from, without statistics. */
export function firstPrior(state: ChainState, featureId: number): Component {
  const feature = state.features[featureId];
  return modelOfFeature(feature).firstPrior(
    feature,
    featureId,
    state.cells,
    state.hyperpriors[featureId],
  );
}

/** The trees of one node that ordinals, counts, dummies and reals of few values start as. */
export function firstTrees({ treeSearches }: ChainState): TreeComponent[] {
  return [...treeSearches.values()]
    .filter(({ startsAsTree }) => startsAsTree)
    .map(({ variable }) =>
      treeOf([fitNode(variable, 1, new Uint32Array(spanOf(variable))).node], [-1]),
    );
}

/** Every feature's first prior, with the blocks that the codebook asks for. */
export function firstComponents(state: ChainState): Component[] {
  const components: Component[] = firstTrees(state);
  const inTrees = new Set(components.flatMap(featureIdsOf));
  const labelled = new Map<string, { at: number; size: number }>();
  state.features.forEach(({ block }, id) => {
    if (inTrees.has(id)) return;
    const prior = firstPrior(state, id);
    if (!block || !isReals(prior) || isBlock(prior) || state.warps.plain.has(id))
      return void components.push(prior);
    const open = labelled.get(block);
    if (!open || open.size === MAX_BLOCK_SIZE)
      return void labelled.set(block, { at: components.push(prior) - 1, size: 1 });
    const extension = {
      mu: prior.mu,
      slopes: new Float64Array(open.size++),
      residualScale: prior.nu * prior.sigmasq,
    };
    components[open.at] = withMember(components[open.at] as Reals, id, extension);
  });
  return components;
}

export function typicalProcess({ alpha, discount }: ProcessPriors): PitmanYor {
  return { alpha: typicalValue(alpha), discount: typicalValue(discount) };
}
