// Changes to a tree's members and to their levels. The counts are carried over.
import { type Feature, isUnbounded, levelCountOf } from "../../feature.js";
import type { NewId } from "../feature-model.js";
import { scaleContexts } from "./choice.js";
import {
  cellCountOf,
  featureIdsIn,
  spanOf,
  type TreeComponent,
  type TreeNode,
  treeOf,
} from "./component.js";
import { countsAlone, fitNode, regroupCells } from "./node.js";

/** A link is cut once new levels have made its table this large. */
const MOST_GROWN_CELLS = 2 ** 15;

export const isTree = (component: { model: string }): component is TreeComponent =>
  component.model === "tree";

const asRoot = (node: TreeNode): TreeNode => fitNode(node, 1, countsAlone(node)).node;

/** Renames the members. A node with a feature that maps to undefined is dropped, and its children become roots. */
export function renameNodes(tree: TreeComponent, rename: NewId): TreeComponent | undefined {
  const newIdOf = (node: TreeNode): number | undefined =>
    featureIdsIn(node).some((id) => rename(id) === undefined) ? undefined : rename(node.featureId);
  const [nodes, parentIds]: [TreeNode[], number[]] = [[], []];
  for (const node of tree.nodes) {
    const featureId = newIdOf(node);
    if (featureId === undefined) continue;
    const parentId = node.parent < 0 ? -1 : newIdOf(tree.nodes[node.parent]);
    const { bins, flags } = node;
    nodes.push({
      ...(parentId === undefined ? asRoot(node) : node),
      featureId,
      ...(bins && { bins: { ...bins, base: { ...bins.base, featureId } } }),
      ...(flags && { flags: flags.map(rename) as number[] }),
    });
    parentIds.push(parentId ?? -1);
  }
  return nodes.length > 0 ? treeOf(nodes, parentIds) : undefined;
}

/** New levels come after the known ones. Each is as common as the rarest, or shares the unseen mass. */
function grownShares({ shares, bins }: TreeNode, feature: Feature): Float64Array {
  const known = shares.length - Number(isUnbounded(feature));
  const added = levelCountOf(feature) - known;
  if (bins || added <= 0) return shares;
  const share = isUnbounded(feature)
    ? shares[known] / added
    : shares.reduce((a, b) => Math.min(a, b));
  const grown = new Float64Array(shares.length + added).fill(share);
  grown.set(shares.subarray(0, known));
  if (isUnbounded(feature)) grown[known + added] = shares[known];
  return scaleContexts(grown, grown.length, 1);
}

/** The tree with any levels that its features have gained; itself if there are none. */
export function withNewLevels(tree: TreeComponent, features: readonly Feature[]): TreeComponent {
  const grown = tree.nodes.map((node) => grownShares(node, features[node.featureId]));
  const hasGrown = (at: number): boolean => at >= 0 && grown[at] !== tree.nodes[at].shares;
  if (!grown.some((_, at) => hasGrown(at))) return tree;
  const nodes = tree.nodes.map((node, at): TreeNode => {
    if (!hasGrown(at) && !hasGrown(node.parent)) return node;
    const shares = grown[at];
    const order = node.order && {
      order: Array.from(shares, (_, code) => node.order?.[code] ?? code),
    };
    const variable = { ...node, shares, ...order };
    const [before, span] = [spanOf(node), spanOf(variable)];
    const isCut = node.parent < 0 || grown[node.parent].length * span > MOST_GROWN_CELLS;
    const parentStates = isCut ? 1 : grown[node.parent].length;
    // The state of unseen levels moves up, but no stored row is in it.
    const counts = regroupCells(
      node.counts,
      cellCountOf(node),
      parentStates * span,
      (cell) => (isCut ? 0 : Math.floor(cell / before) * span) + (cell % before),
    );
    return { ...fitNode(variable, parentStates, counts).node, parent: isCut ? -1 : node.parent };
  });
  return { ...tree, nodes };
}
