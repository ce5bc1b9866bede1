import { sum } from "../../../common/numbers.js";
import { combineCounts, selectCounts } from "../discrete/statistics.js";
import type { ComponentModel } from "../feature-model.js";
import { choiceLogMarginal, moveChoicePrior } from "./choice.js";
import { cellCountOf, spanOf, type TreeComponent, type TreeNode } from "./component.js";
import { treeKernel } from "./kernel.js";
import { withNewLevels } from "./membership.js";
import { choicesOf } from "./node.js";
import { TreePredictive } from "./predictive.js";
import { storedTree } from "./stored.js";

function withCounts(
  tree: TreeComponent,
  countsOf: (node: TreeNode, member: number) => Uint32Array,
): TreeComponent {
  return {
    ...tree,
    nodes: tree.nodes.map((node, at) => ({ ...node, counts: countsOf(node, at) })),
  };
}

function overNodes({ nodes }: TreeComponent, each: (node: TreeNode) => number): number {
  let total = 0;
  for (const node of nodes) total += each(node);
  return total;
}

const choiceCount = (tree: TreeComponent): number => overNodes(tree, (node) => node.priors.length);

/** tree: levels and binned numbers, each Dirichlet-multinomial given its parent. */
export const treeModel = {
  tally: (tree, cells, grouping): TreeComponent =>
    withCounts(tree, (node) =>
      cells.countPairs(node.featureId, spanOf(node), tree.nodes[node.parent], grouping),
    ),
  combine: (first, second) =>
    withCounts(second, (node, at) =>
      combineCounts(first.nodes[at].counts, node.counts, cellCountOf(node)),
    ),
  selectGroups: (tree, groups) =>
    withCounts(tree, (node) => selectCounts(node.counts, cellCountOf(node), groups)),
  logMarginal: (tree) =>
    overNodes(tree, (node) =>
      sum(choicesOf(node).map((choice, step) => choiceLogMarginal(choice, node.priors[step]))),
    ),
  moveHyperparameters: (tree, _hyperpriors, random) => ({
    ...tree,
    nodes: tree.nodes.map((node) => ({
      ...node,
      priors: choicesOf(node).map((choice, step) =>
        moveChoicePrior(choice, node.priors[step], random),
      ),
    })),
  }),
  withLevels: withNewLevels,
  predictive: (tree, features, groupCount) => new TreePredictive(tree, features, groupCount),
  cost: {
    score: (tree) => 0.15 + 0.17 * choiceCount(tree),
    update: (tree) => 20 + 32 * choiceCount(tree),
    group: (tree) => overNodes(tree, (node) => 30 + 3.5 * cellCountOf(node)),
    drawFactor: 20,
    tally: (tree, rowCount, groupCount) =>
      overNodes(tree, (node) => 800 + 2.5 * rowCount + 0.6 * groupCount * cellCountOf(node)),
    priorMove: (tree, rowCount, groupCount) =>
      overNodes(tree, (node) => {
        const cells = cellCountOf(node);
        const occupied = Math.min((groupCount * cells) / 2, rowCount / 2);
        return (
          node.priors.length * (4000 + 2 * rowCount + 80 * occupied) +
          cells * (200 + 2 * groupCount)
        );
      }),
  },
  kernel: treeKernel,
  stored: storedTree,
} satisfies ComponentModel<TreeComponent>;
