import type { TreeNodeShared, TreeShared, TreeStats } from "#wire";
import { type Feature, isBoolean, isCount, isDiscrete, isReal } from "../../feature.js";
import { codeCountOf } from "../../predictive/known.js";
import { storedCount } from "../count/stored.js";
import { storedReal } from "../real/stored.js";
import type { StoredForm } from "../stored.js";
import {
  type Bins,
  cellCountOf,
  featureIdsIn,
  MAX_TREE_SIZE,
  spanOf,
  type TreeComponent,
  type TreeNode,
} from "./component.js";

function nodeMessage(node: TreeNode): TreeNodeShared {
  const { parent, shares, runLength, order, bins, priors } = node;
  const base = bins?.base;
  return {
    featureids: featureIdsIn(node),
    ...(parent >= 0 && { parent }),
    shares: [...shares],
    runLength,
    order: order ?? [],
    edges: [...(bins?.edges ?? [])],
    count: base?.model === "gp" ? storedCount.shared(base, 0) : undefined,
    real: base?.model === "nich" ? storedReal.shared(base, 0) : undefined,
    priors: priors.map((prior) => ({ ...prior, alphas: [...prior.alphas] })),
  };
}

function readBins(
  { edges, count, real }: TreeNodeShared,
  id: number,
  features: readonly Feature[],
): Bins | undefined {
  const base = isCount(features[id])
    ? count && storedCount.read(count, [], id, features)
    : isReal(features[id]) && real && storedReal.read(real, [], id, features);
  return base ? { edges: Float64Array.from(edges), base } : undefined;
}

/** Whether a node has its feature's states, the priors that go with them, and a way up to a root. */
function isSound(node: TreeNode, nodes: TreeNode[], features: readonly Feature[]): boolean {
  const { shares, flags, order, bins, runLength, priors, parent } = node;
  const feature = features[node.featureId];
  const stateCount = isDiscrete(feature)
    ? codeCountOf(feature) ** (flags?.length ?? 1)
    : (bins?.edges.length ?? NaN) + 1;
  let top = parent;
  for (let steps = 0; top >= 0 && steps < nodes.length; steps++) top = nodes[top]?.parent ?? top;
  const cells = (nodes[parent]?.shares.length ?? 1) * spanOf(node);
  const lengths = runLength > 1 ? [cells / runLength, cells] : [cells];
  return (
    top < 0 &&
    Number.isInteger(Math.log2(runLength)) &&
    shares.length === stateCount &&
    (flags ?? []).every((id) => isBoolean(features[id])) &&
    (!order || shares.every((_, code) => order.length === shares.length && order.includes(code))) &&
    priors.map(({ alphas }) => alphas.length).join() === lengths.join()
  );
}

export const storedTree: StoredForm<TreeComponent, TreeShared, TreeStats> = {
  shared: ({ featureIds, nodes }) => ({ featureids: featureIds, nodes: nodes.map(nodeMessage) }),

  stats({ nodes }, group, groupCount) {
    const [cells, counts]: number[][] = [[], []];
    let cell = 0;
    for (const node of nodes) {
      for (let at = group; at < node.counts.length; at += groupCount, cell++) {
        if (node.counts[at] === 0) continue;
        cells.push(cell);
        counts.push(node.counts[at]);
      }
    }
    return { cells, counts };
  },

  read({ featureids, nodes: messages }, groups, _firstId, features) {
    const ids = messages.flatMap((message) =>
      message.featureids.length > 0 ? message.featureids : NaN,
    );
    const areItsOwn = ids.sort((a, b) => a - b).join() === featureids.join();
    if (!areItsOwn || messages.length > MAX_TREE_SIZE || ids.some((id) => !features[id]))
      return undefined;
    const nodes = messages.map((message): TreeNode => {
      const { featureids: own, parent = -1, shares, runLength, order, priors } = message;
      const bins = readBins(message, own[0], features);
      return {
        featureId: own[0],
        ...(own.length > 1 && { flags: own }),
        parent,
        shares: Float64Array.from(shares),
        runLength,
        ...(order.length > 0 && { order }),
        ...(bins && { bins }),
        priors: priors.map((prior) => ({ ...prior, alphas: Float64Array.from(prior.alphas) })),
        counts: new Uint32Array(),
      };
    });
    if (!nodes.every((node) => isSound(node, nodes, features))) return undefined;
    const cellCount = nodes.reduce((total, node) => total + cellCountOf(node), 0);
    const all = new Uint32Array(cellCount * groups.length);
    for (const [group, { cells, counts }] of groups.entries()) {
      if (cells.length !== counts.length || cells.some((cell) => cell >= cellCount))
        return undefined;
      cells.forEach((cell, at) => (all[cell * groups.length + group] = counts[at]));
    }
    let start = 0;
    for (const node of nodes)
      node.counts = all.slice(start, (start += cellCountOf(node) * groups.length));
    return { model: "tree", featureIds: featureids, nodes };
  },
};
