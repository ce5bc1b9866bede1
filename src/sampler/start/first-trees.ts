import { spanOf, type TreeComponent, treeOf } from "../../model/features/tree/component.js";
import { fitNode } from "../../model/features/tree/node.js";
import { findDummies } from "../search/trees/dummies.js";
import { findTreePartners, flagsSearchOf, treeSearchOf } from "../search/trees/variables.js";
import type { ChainState } from "../state.js";

/** Enters in `state.treeSearches` those of these features that may be in trees. Comes after their warps. */
export function firstVariables(state: ChainState, featureIds: number[], binsAmounts = false): void {
  if (state.observations.counted === 0) return;
  const free = featureIds.filter(
    (id) => Object.keys(state.features[id].hyperpriors ?? {}).length === 0,
  );
  const dummies = new Map(
    findDummies(state, free).flatMap((flags) => flags.map((id) => [id, flags])),
  );
  for (const id of free) {
    const flags = dummies.get(id);
    if (flags && flags[0] !== id) continue;
    const search = flags ? flagsSearchOf(state, flags) : treeSearchOf(state, id, binsAmounts);
    if (!search) continue;
    state.treeSearches.set(id, search);
    // Should it leave its bins, it is with the warp that they had.
    const real = state.searches.get(id);
    if (!search.startsAsTree || !real?.equalising) continue;
    state.setWarp(id, real.equalising.shape);
    real.isEqualised = true;
  }
  findTreePartners(state, [...state.treeSearches.values()]);
}

/** The trees of one node that ordinals, counts, dummies and reals of few values start as. */
export function firstTrees({ treeSearches }: ChainState): TreeComponent[] {
  return [...treeSearches.values()]
    .filter(({ startsAsTree }) => startsAsTree)
    .map(({ variable }) =>
      treeOf([fitNode(variable, 1, new Uint32Array(spanOf(variable))).node], [-1]),
    );
}
