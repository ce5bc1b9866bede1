import { logMarginal } from "../../model/components/index.js";
import { logPartitionPrior } from "../../model/pitman-yor.js";
import { warpSlope } from "../../model/warp.js";
import type { ChainState } from "./state.js";

/** The log Jacobian that brings one real's densities back to its own units. */
function logJacobianOf(state: ChainState, featureId: number): number {
  const shape = state.warps[featureId];
  const valueAt = state.observations.valuesOf(state.features[featureId], featureId);
  const values = state.cells.values[featureId];
  const plain = state.plain.has(featureId);
  let total = 0;
  for (const row of state.rows) {
    if (!Number.isNaN(values[row]))
      total += Math.log(plain ? 1 / shape.unit : warpSlope(shape, valueAt(row)));
  }
  return total;
}

/** log p(assigned rows, partitions | priors). Latent values count as cells of their blocks. */
export function scoreOf(state: ChainState): number {
  let score = logPartitionPrior(
    state.topology,
    state.kinds.map(({ components }) => components.length),
  );
  for (const { clustering, groupSizes, components } of state.kinds) {
    score += logPartitionPrior(clustering, groupSizes);
    for (const component of components) score += logMarginal(component);
  }
  state.warps.forEach((_, featureId) => (score += logJacobianOf(state, featureId)));
  return score;
}
