// Chooses the links among a kind's levels and binned numbers: the forest of the greatest evidence
// under the current groups (Chow and Liu, 1968), by Kruskal's algorithm.
import { isDiscrete, isUnbounded, levelCountOf } from "../../../model/feature.js";
import type { DiscreteComponent } from "../../../model/features/discrete/component.js";
import {
  isPlain,
  MAX_TREE_SIZE,
  parentIdOf,
  type TreeNode,
  treeOf,
} from "../../../model/features/tree/component.js";
import { isTree } from "../../../model/features/tree/membership.js";
import { type Component, featureIdsOf, isJoint } from "../../../model/sample.js";
import { firstPrior } from "../../first-priors.js";
import type { ChainState, LiveKind, TreeSearch } from "../../state.js";
import { TUNING } from "../../tuning.js";
import type { NodeEvidence } from "./evidence.js";

type Link = [oneId: number, otherId: number];

/** A node as it is now. */
interface Placed {
  node: TreeNode;
  parentId: number;
}

const searchOf = (state: ChainState, id: number): TreeSearch =>
  state.treeSearches.get(id) as TreeSearch;

/** The first feature of each variable. */
const variableIdsOf = (component: Component): number[] =>
  isTree(component) ? component.nodes.map(({ featureId }) => featureId) : featureIdsOf(component);

export const mayLink = ({ treeSearches, observations }: ChainState): boolean =>
  treeSearches.size > 0 && observations.counted >= TUNING.trees.fewestRows;

/** Whether the search may rearrange the component: a tree, or levels that could be in one. */
export function isLinkable(state: ChainState, component: Component): boolean {
  const hasStates =
    isTree(component) || (!isJoint(component) && isDiscrete(state.features[component.featureId]));
  return hasStates && variableIdsOf(component).every((id) => state.treeSearches.has(id));
}

/** The links worth having, the best first: of those there are, those with partners, and a random one each. */
function rankedLinks(
  state: ChainState,
  evidence: NodeEvidence,
  ids: number[],
  placed: Map<number, Placed>,
  leastGain: number,
): Link[] {
  const members = new Set(ids);
  const gains = new Map<number, { link: Link; gain: number }>();
  for (const id of ids) {
    const others = [
      placed.get(id)?.parentId ?? -1,
      ...searchOf(state, id).partners,
      ids[state.random.below(ids.length)],
    ];
    for (const other of others) {
      const key = Math.min(id, other) * state.features.length + Math.max(id, other);
      if (other === id || !members.has(other) || gains.has(key)) continue;
      const exists = placed.get(id)?.parentId === other || placed.get(other)?.parentId === id;
      gains.set(key, {
        link: [id, other],
        gain: evidence.gain(id, other) - (exists ? 0 : leastGain),
      });
    }
  }
  return [...gains.values()]
    .filter(({ gain }) => gain > 0)
    .sort((a, b) => b.gain - a.gain)
    .map(({ link }) => link);
}

/** Takes each link that closes no cycle. A feature with gaps stays a leaf. */
function spanningForest(
  state: ChainState,
  ids: number[],
  links: Link[],
): { trees: number[][]; neighbours: Map<number, number[]> } {
  const trees = new Map(ids.map((id) => [id, [id]]));
  const neighbours = new Map(ids.map((id): [number, number[]] => [id, []]));
  const isTaken = (id: number): boolean =>
    !searchOf(state, id).mayBeParent && neighbours.get(id)?.length !== 0;
  for (const link of links) {
    const [one, other] = link.map((id) => trees.get(id) as number[]);
    if (one === other || one.length + other.length > MAX_TREE_SIZE || link.some(isTaken)) continue;
    one.push(...other);
    for (const id of other) trees.set(id, one);
    link.forEach((id, end) => neighbours.get(id)?.push(link[1 - end]));
  }
  return { trees: [...new Set(trees.values())], neighbours };
}

/** Levels without a link or an order are a plain feature, with the prior that was fitted to them. */
function asLevels(state: ChainState, { featureId, priors: [{ alphas }] }: TreeNode): Component {
  const feature = state.features[featureId];
  const levelCount = levelCountOf(feature);
  return {
    ...(firstPrior(state, featureId) as DiscreteComponent),
    alphas: alphas.slice(0, levelCount),
    unseenAlpha: isUnbounded(feature) ? alphas[levelCount] : 0,
  };
}

/** Rearranges a kind's components. Their statistics are then stale. A new link must gain `leastGain`. */
export function relink(
  state: ChainState,
  kind: LiveKind,
  evidence: NodeEvidence,
  leastGain: number,
): void {
  const linkable = kind.components.filter((component) => isLinkable(state, component));
  const ids = linkable.flatMap(variableIdsOf);
  const placed = new Map<number, Placed>();
  const plain = new Map<number, Component>();
  for (const component of linkable) {
    if (!isTree(component)) plain.set(featureIdsOf(component)[0], component);
    else
      for (const node of component.nodes)
        placed.set(node.featureId, { node, parentId: parentIdOf(component, node) });
  }
  const links = mayLink(state)
    ? rankedLinks(state, evidence, ids, placed, Math.max(leastGain, TUNING.trees.leastGain))
    : [];
  const { trees, neighbours } = spanningForest(state, ids, links);

  // A root of few states leaves the many-valued members to be told within each of them.
  const rootRank = (id: number): number => {
    const { mayBeParent, variable } = searchOf(state, id);
    return mayBeParent
      ? variable.shares.length - (placed.get(id)?.parentId === -1 ? 0.5 : 0)
      : Infinity;
  };
  const componentOf = (members: number[]): Component => {
    const root = members.reduce((best, id) => (rootRank(id) < rootRank(best) ? id : best));
    if (members.length === 1 && plain.has(root)) return plain.get(root) as Component;
    const parentIds = new Map([[root, -1]]);
    for (const [id] of parentIds)
      for (const other of neighbours.get(id) ?? [])
        if (!parentIds.has(other)) parentIds.set(other, id);
    const nodes = Array.from(parentIds, ([id, parentId]) => {
      const former = placed.get(id);
      return former?.parentId === parentId ? former.node : evidence.fit(id, parentId).node;
    });
    return nodes.length === 1 && isPlain(nodes[0])
      ? asLevels(state, nodes[0])
      : treeOf(nodes, [...parentIds.values()]);
  };
  kind.components = [
    ...kind.components.filter((each) => !linkable.includes(each)),
    ...trees.map(componentOf),
  ];
}
