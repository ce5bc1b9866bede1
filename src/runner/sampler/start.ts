import { MAX_BLOCK_SIZE } from "../../model/components/block.js";
import { tally } from "../../model/components/index.js";
import { typicalValue } from "../../model/hyperprior.js";
import type { ProcessPriors } from "../../model/pitman-yor.js";
import type { Component, PitmanYor } from "../../model/sample.js";
import { firstPrior, makePlain, surveyFeatures } from "./first-priors.js";
import type { Plan } from "./plan.js";
import { logBend, marginalBend, straightBend, warpOf } from "./shape/bend.js";
import { type Reals, withMember } from "./shape/membership.js";
import { findPartners } from "./shape/partners.js";
import { reshape, type Shapeable } from "./shape/reshape.js";
import type { ChainState } from "./state.js";

const PILOT_ROWS = 1000;
const FEWEST_ROWS_TO_BEND = 20;
const X = (name: string, fallback: number): number => Number(process.env[name] ?? fallback);

export function typicalProcess({ alpha, discount }: ProcessPriors): PitmanYor {
  return { alpha: typicalValue(alpha), discount: typicalValue(discount) };
}

/** Warps every real, and returns those whose warp or block is still to be learned. */
function firstWarps(state: ChainState, plan: Plan): Map<number, Shapeable> {
  const shapeables = new Map<number, Shapeable>();
  for (const [id, profile] of surveyFeatures(state)) {
    const { hyperpriors = {}, warp, block } = state.features[id];
    if (
      plan.independent ||
      Object.keys(hyperpriors).length > 0 ||
      (warp === "none" && block === false)
    ) {
      makePlain(state, id, profile);
      continue;
    }
    const bends = !warp && profile.quantiles.length >= FEWEST_ROWS_TO_BEND;
    const bend =
      warp === "log"
        ? logBend(profile)
        : bends && X("XBEND", 1)
          ? marginalBend(profile)
          : straightBend(profile);
    state.setWarp(id, warpOf(profile, bend));
    shapeables.set(id, { profile, bend: bends ? bend : undefined });
  }
  const free = [...shapeables.keys()].filter((id) => state.features[id].block === undefined);
  for (const [id, partners] of findPartners(free, state.cells, state.observations.counted)) {
    (shapeables.get(id) as Shapeable).partners = partners;
  }
  return shapeables;
}

/** Every feature's first prior, with the blocks that the codebook asks for. */
function firstComponents(state: ChainState): Component[] {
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

/** Finds blocks with all rows in one group, then gives them priors under which groups can form. */
function pilotBlocks(state: ChainState, shapeables: Map<number, Shapeable>): void {
  const [kind] = state.kinds;
  state.rows = state.window(0, Math.min(PILOT_ROWS, state.observations.counted));
  state.retally(kind);
  for (const component of kind.components) state.completeLatents(kind, component);
  for (let sweep = 0; sweep < X("XPILOT", 3); sweep++) {
    reshape(state, shapeables, {
      rows: state.rows,
      bends: false,
      acrossKinds: false,
      toll: X("XTOLL", 0.05),
    });
  }
  kind.components = kind.components.map((component) => {
    if (component.model === "nich") return firstPrior(state, component.featureId);
    if (component.model !== "niw") return component;
    const { counts, means, scatters, sigma, nu } = tally(
      component,
      state.cells,
      state.groupingOf(kind),
    );
    const size = means.length;
    const covariance = scatters.map(
      (scatter, k) => (scatter + nu * sigma[k]) / (counts[0] + nu + size),
    );
    const loose = 4;
    return {
      ...component,
      mu: means,
      kappa: 0.5,
      nu: loose,
      sigma: covariance.map((entry) => (0.5 * entry * (loose + size - 1)) / loose),
    };
  });
}

/** The state that annealing starts from: one kind, and no row assigned. */
export function startState(state: ChainState, plan: Plan): Map<number, Shapeable> {
  const shapeables = firstWarps(state, plan);
  const components = firstComponents(state);
  state.topology = typicalProcess(state.kindPriors);
  state.kinds =
    components.length > 0 ? [state.newKind(typicalProcess(state.groupPriors), components)] : [];
  if (shapeables.size > 1 && state.observations.counted > 0) pilotBlocks(state, shapeables);
  if (X("XKINDS", 1) > 1) {
    const all = state.random.shuffle(state.kinds[0].components);
    const k = Math.min(all.length, X("XKINDS", 1));
    state.kinds = Array.from({ length: k }, (_, i) =>
      state.newKind(
        typicalProcess(state.groupPriors),
        all.filter((_, j) => j % k === i),
      ),
    );
  }
  state.rows = state.window(0, 0);
  for (const kind of state.kinds) state.retally(kind);
  return shapeables;
}
