import { logMarginal } from "../model/features/registry.js";
import { logPartitionPrior } from "../model/pitman-yor.js";
import { type WarpShape, warpSlope } from "../model/warp.js";
import type { ChainState } from "./state.js";

/** Scores one chain's state, for its log. */
export class StateScorer {
  /** By feature id. Most scores are asked for in a chain's last stretch, where these no longer change. */
  private readonly wholeJacobians: { shape: WarpShape; total: number }[] = [];

  constructor(private readonly state: ChainState) {}

  /** log p(assigned rows, partitions | priors). Latent values count as cells of their blocks. */
  score(): number {
    const { topology, kinds, warps } = this.state;
    let score = logPartitionPrior(
      topology,
      kinds.map(({ components }) => components.length),
    );
    for (const { clustering, groupSizes, components } of kinds) {
      score += logPartitionPrior(clustering, groupSizes);
      for (const component of components) score += logMarginal(component);
    }
    warps.shapes.forEach((_, featureId) => (score += this.assignedJacobian(featureId)));
    return score;
  }

  private assignedJacobian(featureId: number): number {
    const { state, wholeJacobians: known } = this;
    const { counted } = state.observations;
    if (state.rows.length < counted) return this.logJacobian(featureId, state.rows);
    const shape = state.warps.shapes[featureId];
    if (known[featureId]?.shape !== shape)
      known[featureId] = { shape, total: this.logJacobian(featureId, state.window(0, counted)) };
    return known[featureId].total;
  }

  /** Σ log dz/dx, which brings one real's densities back to its own units. */
  private logJacobian(featureId: number, rows: Int32Array): number {
    const { state } = this;
    const shape = state.warps.shapes[featureId];
    const valueAt = state.observations.valuesOf(state.features[featureId], featureId);
    const values = state.cells.values[featureId];
    const plain = state.warps.plain.has(featureId);
    let total = 0;
    for (let index = 0; index < rows.length; index++) {
      const row = rows[index];
      if (!Number.isNaN(values[row]))
        total += Math.log(plain ? 1 / shape.unit : warpSlope(shape, valueAt(row)));
    }
    return total;
  }
}
