import { sum } from "../common/numbers.js";
import { type Component, logMarginal } from "../model/features/registry.js";
import type { Bins, Variable } from "../model/features/tree/component.js";
import { isTree } from "../model/features/tree/membership.js";
import { WithinBins } from "../model/features/tree/states.js";
import { logPartitionPrior } from "../model/pitman-yor.js";
import { featureIdsOf } from "../model/sample.js";
import { type WarpShape, warpSlope } from "../model/warp.js";
import type { ChainState } from "./state.js";

/** Σ log dz/dx over these rows, which brings one real's densities back to its own units. */
export function logJacobian(state: ChainState, featureId: number, rows: Int32Array): number {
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

/** Σ log p(a number | its bin) over these rows; 0 for a variable without bins. */
export function logWithinBins(
  state: ChainState,
  { featureId, bins }: Variable,
  rows: Int32Array,
): number {
  if (!bins) return 0;
  const feature = state.features[featureId];
  const within = new WithinBins(bins, feature);
  const valueAt = state.observations.valuesOf(feature, featureId);
  const states = state.cells.statesOf(featureId);
  let total = 0;
  for (let index = 0; index < rows.length; index++) {
    const row = rows[index];
    if (states[row] >= 0) total += within.logDensity(states[row], valueAt(row));
  }
  return total;
}

/** Scores one chain's state, for its log. */
export class StateScorer {
  /** By warp or bins. Most scores are asked for in a chain's last stretch, where these no longer change. */
  private readonly ofAllRows = new WeakMap<WarpShape | Bins, number>();

  constructor(private readonly state: ChainState) {}

  /** log p(assigned rows, partitions | priors). Latent values count as cells of their blocks. */
  score(): number {
    const { topology, kinds } = this.state;
    let score = logPartitionPrior(
      topology,
      kinds.map(({ components }) => components.length),
    );
    for (const { clustering, groupSizes, components } of kinds) {
      score += logPartitionPrior(clustering, groupSizes);
      for (const component of components)
        score += logMarginal(component) + this.logOwnUnits(component);
    }
    return score;
  }

  /** What turns the probability of a component's bins or warped values into that of its numbers. */
  private logOwnUnits(component: Component): number {
    const { state } = this;
    if (isTree(component))
      return sum(
        component.nodes.map((node) =>
          this.summed(node.bins, (rows) => logWithinBins(state, node, rows)),
        ),
      );
    const ofReal = (id: number): number =>
      this.summed(state.warps.shapes[id], (rows) => logJacobian(state, id, rows));
    return sum(featureIdsOf(component).map(ofReal));
  }

  private summed(key: WarpShape | Bins | undefined, over: (rows: Int32Array) => number): number {
    const { state, ofAllRows } = this;
    const { counted } = state.observations;
    if (!key) return 0;
    if (state.rows.length < counted) return over(state.rows);
    if (!ofAllRows.has(key)) ofAllRows.set(key, over(state.window(0, counted)));
    return ofAllRows.get(key) as number;
  }
}
