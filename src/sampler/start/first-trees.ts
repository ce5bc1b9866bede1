import { isDiscrete } from "../../model/feature.js";
import { isTree } from "../../model/features/tree/membership.js";
import { featureIdsOf } from "../../model/sample.js";
import { findDummies } from "../search/trees/dummies.js";
import { searchTrees } from "../search/trees/search.js";
import {
  findTreePartners,
  flagsSearchOf,
  keptSearchOf,
  treeSearchOf,
} from "../search/trees/variables.js";
import type { ChainState } from "../state.js";
import { TUNING } from "../tuning.js";

const hasNoOwnPrior = ({ features }: ChainState, id: number): boolean =>
  Object.keys(features[id].hyperpriors ?? {}).length === 0;

/** Enters in `state.treeSearches` those of these features that may be in trees. Comes after their warps. */
export function firstVariables(state: ChainState, featureIds: number[], binsAmounts = false): void {
  if (state.observations.counted === 0) return;
  const free = featureIds.filter((id) => hasNoOwnPrior(state, id));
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

/** Chooses a carried sample's links anew, for when its trees have lost members. All rows must be placed. */
export function reopenLinks(state: ChainState): void {
  const { treeSearches, features } = state;
  for (const component of state.kinds.flatMap(({ components }) => components)) {
    const [id] = featureIdsOf(component);
    if (treeSearches.has(id)) continue;
    if (isTree(component)) {
      for (const node of component.nodes)
        treeSearches.set(node.featureId, keptSearchOf(state, node));
    } else if (isDiscrete(features[id]) && hasNoOwnPrior(state, id)) {
      const search = treeSearchOf(state, id, false);
      if (search) treeSearches.set(id, search);
    }
  }
  const searches = [...treeSearches.values()];
  findTreePartners(
    state,
    searches.sort((a, b) => a.variable.featureId - b.variable.featureId),
  );
  searchTrees(state, state.rows.subarray(0, TUNING.blocks.mostRows), 0, false);
}
