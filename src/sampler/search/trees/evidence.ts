import type { Grouping } from "../../../model/features/feature-model.js";
import { cellCountOf, spanOf, type Variable } from "../../../model/features/tree/component.js";
import { countsAlone, fitNode, type NodeFit } from "../../../model/features/tree/node.js";
import type { ChainState, TreeSearch } from "../../state.js";
import { TUNING } from "../../tuning.js";

/** The evidence for nodes and their links under one kind's groups. Each is worked out once. */
export class NodeEvidence {
  private readonly fits = new Map<number, NodeFit>();

  constructor(
    private readonly state: ChainState,
    readonly grouping: Grouping,
  ) {}

  /** Under the parent, or as a root where that is −1. */
  fit(featureId: number, parentId = -1): NodeFit {
    const { state, fits } = this;
    const key = featureId + (parentId + 1) * state.features.length;
    const known = fits.get(key);
    if (known) return known;
    const { variable } = this.searchOf(featureId);
    const parent = parentId < 0 ? undefined : this.searchOf(parentId).variable;
    const counts = state.cells.countPairs(featureId, spanOf(variable), parent, this.grouping);
    const fit = this.fitted(variable, parent?.shares.length ?? 1, counts);
    fits.set(key, fit);
    return fit;
  }

  /** The nats that a link between two features gains; −∞ if they cannot have one. */
  gain(oneId: number, otherId: number): number {
    const rank = ({ mayBeParent, variable }: TreeSearch): number =>
      mayBeParent ? variable.shares.length : Number.MAX_VALUE;
    const [parent, child] = [Math.min(oneId, otherId), Math.max(oneId, otherId)]
      .map((id) => this.searchOf(id))
      .sort((a, b) => rank(a) - rank(b));
    const { mostCells } = TUNING.trees;
    const cells = parent.variable.shares.length * child.variable.shares.length;
    if (!parent.mayBeParent || cells > Math.min(mostCells, this.state.observations.counted))
      return -Infinity;
    const [parentId, childId] = [parent, child].map(({ variable }) => variable.featureId);
    const { node, score } = this.fit(childId, parentId);
    // The cells that the parent's gaps leave out must be left out of both.
    const hasGaps = !this.state.cells.gapless.has(parentId);
    return (
      score -
      (hasGaps ? this.fitted(child.variable, 1, countsAlone(node)) : this.fit(childId)).score
    );
  }

  private searchOf(featureId: number): TreeSearch {
    return this.state.treeSearches.get(featureId) as TreeSearch;
  }

  private fitted(variable: Variable, parentStates: number, counts: Uint32Array): NodeFit {
    const fit = fitNode(variable, parentStates, counts);
    this.state.meter.fitNode(cellCountOf(fit.node), fit.node.priors.length, this.grouping);
    return fit;
  }
}
