import { type Binning, binCountOf } from "./binning.js";
import type { BoostedTrees } from "./trees.js";

/** One tree as the kernels leave it, with its nodes numbered from 0 and 32 bytes of bits a split. */
export interface GrownTree {
  splits: Int32Array;
  sets?: Uint8Array;
  gains: Float32Array;
  /** By leaf: `width` values, of which the first are the outputs. */
  values: Float32Array;
}

/** Joins trees into the lists of one model. */
export function joinTrees(
  trees: readonly GrownTree[],
  binnings: readonly Binning[],
  outputs: number,
): Pick<BoostedTrees, "roots" | "splits" | "sets" | "leaves"> {
  const splitCount = trees.reduce((count, { gains }) => count + gains.length, 0);
  const roots = new Int32Array(trees.length);
  const splits = new Int32Array(4 * splitCount);
  const leaves = new Float32Array((splitCount + trees.length) * outputs);
  const sets: number[] = [];
  let [firstSplit, firstLeaf] = [0, 0];
  const moved = (node: number): number => (node >= 0 ? node + firstSplit : node - firstLeaf);
  trees.forEach((tree, index) => {
    const count = tree.gains.length;
    roots[index] = moved(count > 0 ? 0 : ~0);
    splits.set(tree.splits, 4 * firstSplit);
    for (let own = 0, at = 4 * firstSplit; own < count; own++, at += 4) {
      splits[at + 2] = moved(splits[at + 2]);
      splits[at + 3] = moved(splits[at + 3]);
      if (splits[at + 1] >= 0 || !tree.sets) continue;
      splits[at + 1] = ~sets.length;
      const bytes = Math.ceil(binCountOf(binnings[splits[at]]) / 8);
      for (let byte = 0; byte < bytes; byte++) sets.push(tree.sets[32 * own + byte]);
    }
    const width = tree.values.length / (count + 1);
    for (let leaf = 0; leaf <= count; leaf++)
      for (let k = 0; k < outputs; k++)
        leaves[(firstLeaf + leaf) * outputs + k] = tree.values[leaf * width + k];
    firstSplit += count;
    firstLeaf += count + 1;
  });
  return { roots, splits, sets: Uint8Array.from(sets), leaves };
}
