import type { CountComponent } from "../count/component.js";
import type { RealComponent } from "../real/component.js";

export { MAX_TREE_SIZE } from "../../../kernels/assembly/sampler/layout.js";

/**
 * Features that depend on each other within a group, each through at most one other (Chow and Liu,
 * 1968). Given its parent's state, a node's state is Dirichlet-multinomial in each group, around
 * shares that all groups have in common. So a link that is the same everywhere is learned once.
 *
 * A cell counts when it and its parent's are both observed.
 */
export interface TreeComponent {
  model: "tree";
  /** Ascending. */
  featureIds: number[];
  /** In order of their first features. */
  nodes: TreeNode[];
}

/** A feature as a tree sees it: in one of a few states. By default those are its codes. */
export interface Variable {
  featureId: number;
  /** By state, in the whole table; never 0. The last state of a dpd stands for unseen levels. */
  shares: Float64Array;
  /**
   * Ordered states share strength in runs of this many neighbours: a group chooses a run, and then a
   * state within it (a Dirichlet tree; Dennis, 1991). A power of two, and 1 where there is no order.
   */
  runLength: number;
  /** Booleans that are one variable, `featureId` first. Each is a bit of the state, from the lowest. */
  flags?: number[];
  /** Of an ordinal: the code of each state. */
  order?: number[];
  bins?: Bins;
}

/** The states of a number. Groups differ in their shares of the bins, and not within one. */
export interface Bins {
  /** Where one bin ends and the next begins, between recordable values. */
  edges: Float64Array;
  /** A prior without statistics, whose predictive gives the shape within each bin. */
  base: RealComponent | CountComponent;
}

export interface TreeNode extends Variable {
  /** A position among the nodes; −1 for a root, which has one parent state. */
  parent: number;
  /** One for the state; or one for the run, and one for the state within it. */
  priors: ChoicePrior[];
  /** At [(parent's state × span + state) × groups + group]. */
  counts: Uint32Array;
}

export interface ChoicePrior {
  /** At [context × options + option]. A context's sum to its concentration. */
  alphas: Float64Array;
  /** The median of the contexts' concentrations. */
  typical: number;
  /** Each context's shares are Dirichlet, with this concentration, around the variable's own. */
  gamma: number;
}

/** The number of states, rounded up to whole runs. */
export const spanOf = ({ shares, runLength }: Variable): number =>
  Math.ceil(shares.length / runLength) * runLength;

/** The number of pairs of a parent's state and the node's own. */
export const cellCountOf = ({ priors }: TreeNode): number =>
  priors[priors.length - 1].alphas.length;

export const featureIdsIn = ({ featureId, flags }: Variable): number[] => flags ?? [featureId];

/** Whether its states are its feature's codes. */
export const isPlain = ({ flags, order, bins }: Variable): boolean => !flags && !order && !bins;

/** `parentIds` go by node, and are −1 for roots. */
export function treeOf(nodes: TreeNode[], parentIds: number[]): TreeComponent {
  const ascending = (ids: number[]): number[] => ids.sort((a, b) => a - b);
  const firstIds = ascending(nodes.map(({ featureId }) => featureId));
  const placed = nodes.map((node, at) => ({ ...node, parent: firstIds.indexOf(parentIds[at]) }));
  placed.sort((a, b) => a.featureId - b.featureId);
  return { model: "tree", featureIds: ascending(nodes.flatMap(featureIdsIn)), nodes: placed };
}

export const parentIdOf = ({ nodes }: TreeComponent, { parent }: TreeNode): number =>
  nodes[parent]?.featureId ?? -1;
