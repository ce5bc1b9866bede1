import { isDiscrete, levelCountOf } from "../model/feature.js";
import { MAX_BLOCK_SIZE } from "../model/features/block/model.js";
import { countHyperpriors } from "../model/features/count/model.js";
import { initialDiscrete } from "../model/features/discrete/prior.js";
import { realHyperpriors } from "../model/features/real/model.js";
import { noMoments } from "../model/features/real/moments.js";
import { typicalValue } from "../model/hyperprior.js";
import type { ProcessPriors } from "../model/pitman-yor.js";
import type { Component, PitmanYor } from "../model/sample.js";
import { straightWarp } from "../model/warp.js";
import { type Reals, withMember } from "./search/blocks/membership.js";
import { profileOf, type RealProfile } from "./search/warps/profile.js";
import type { ChainState } from "./state.js";
import { standardizeHyperpriors } from "./units.js";

/** Sets each feature's hyperpriors from its cells, and returns the reals' profiles. Comes before any warp. */
export function surveyFeatures(state: ChainState): Map<number, RealProfile> {
  const profiles = new Map<number, RealProfile>();
  state.features.forEach((feature, id) => {
    const given = feature.hyperpriors ?? {};
    state.hyperpriors[id] = given;
    if (feature.model === "gp") {
      const observed = state.cells.values[id].filter((x) => !Number.isNaN(x));
      state.hyperpriors[id] = countHyperpriors(
        given,
        observed.reduce((sum, x) => sum + x, 0) / (observed.length || 1),
      );
    } else if (feature.model === "nich") {
      const profile = profileOf(feature, state.cells.values[id]);
      state.hyperpriors[id] = standardizeHyperpriors(given, profile);
      profiles.set(id, profile);
    }
  });
  return profiles;
}

/** Leaves a real unwarped in the sample. */
export function makePlain(
  state: ChainState,
  featureId: number,
  { origin, unit }: RealProfile,
): void {
  state.plain.add(featureId);
  state.setWarp(featureId, straightWarp(origin, unit));
}

/** The prior that a feature starts from, without statistics. */
export function firstPrior(state: ChainState, featureId: number): Component {
  const feature = state.features[featureId];
  const given = state.hyperpriors[featureId];
  if (isDiscrete(feature)) {
    const frequencies = new Int32Array(levelCountOf(feature));
    const codes = state.cells.codes[featureId];
    for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) frequencies[codes[row]]++;
    return initialDiscrete(feature, featureId, frequencies);
  }
  if (feature.model === "gp") {
    const { alpha, invBeta } = countHyperpriors(given);
    const none = new Float64Array();
    return {
      model: "gp",
      featureId,
      alpha: typicalValue(alpha),
      invBeta: typicalValue(invBeta),
      counts: none,
      sums: none,
      logProducts: none,
    };
  }
  const { mu, kappa, sigmasq, nu } = realHyperpriors(given);
  return {
    model: "nich",
    featureId,
    mu: typicalValue(mu),
    kappa: typicalValue(kappa),
    sigmasq: typicalValue(sigmasq),
    nu: typicalValue(nu),
    ...noMoments(),
  };
}

/** Every feature's first prior, with the blocks that the codebook asks for. */
export function firstComponents(state: ChainState): Component[] {
  const components: Component[] = [];
  const labelled = new Map<string, { at: number; size: number }>();
  state.features.forEach(({ block }, id) => {
    const prior = firstPrior(state, id);
    if (!block || prior.model !== "nich" || state.plain.has(id)) return void components.push(prior);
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
