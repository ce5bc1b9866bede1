import { logMarginal } from "../model/features/registry.js";
import { logPartitionPrior } from "../model/pitman-yor.js";
import { type WarpShape, warpSlope } from "../model/warp.js";
import type { ChainState } from "./state.js";

/** The log Jacobian that brings one real's densities back to its own units. */
function logJacobianOf(state: ChainState, featureId: number, rows: Int32Array): number {
  const shape = state.warps[featureId];
  const valueAt = state.observations.valuesOf(state.features[featureId], featureId);
  const values = state.cells.values[featureId];
  const plain = state.plain.has(featureId);
  let total = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (!Number.isNaN(values[row]))
      total += Math.log(plain ? 1 / shape.unit : warpSlope(shape, valueAt(row)));
  }
  return total;
}

/** By feature id. Most scores are asked for in a chain's last stretch, where these no longer change. */
const wholeJacobians = new WeakMap<ChainState, { shape: WarpShape; total: number }[]>();

function assignedJacobianOf(state: ChainState, featureId: number): number {
  const { counted } = state.observations;
  if (state.rows.length < counted) return logJacobianOf(state, featureId, state.rows);
  const known = wholeJacobians.get(state) ?? [];
  wholeJacobians.set(state, known);
  const shape = state.warps[featureId];
  if (known[featureId]?.shape !== shape)
    known[featureId] = { shape, total: logJacobianOf(state, featureId, state.window(0, counted)) };
  return known[featureId].total;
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
  state.warps.forEach((_, featureId) => (score += assignedJacobianOf(state, featureId)));
  return score;
}
