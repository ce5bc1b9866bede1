import { sum } from "../../common/numbers.js";
import { type InputBinning, binCountOf } from "./binning.js";
import type { BoostedTrees } from "./trees.js";

/** One tree as the kernels leave it, with its nodes numbered from 0 and 32 bytes of bits a split. */
export interface GrownTree {
  splits: Int32Array;
  sets?: Uint8Array;
  gains: Float32Array;
  /** By leaf: `width` values, of which the first are the outputs. */
  values: Float32Array;
}

/** A split that sends every row to the one leaf of a tree that found none. */
const NO_SPLIT = [0, 0, ~0, ~0];

/** Joins trees into the lists of one model. */
export function joinTrees(
  trees: readonly GrownTree[],
  binnings: readonly InputBinning[],
  outputs: number,
): Pick<BoostedTrees, "starts" | "splits" | "sets" | "leaves"> {
  const starts = new Int32Array(3 * trees.length);
  const splits = new Int16Array(4 * sum(trees.map(({ gains }) => gains.length || 1)));
  const leaves = new Float32Array(outputs * sum(trees.map(({ gains }) => gains.length + 1)));
  const sets: number[] = [];
  let [firstSplit, firstLeaf] = [0, 0];
  trees.forEach((tree, index) => {
    const [count, firstByte] = [tree.gains.length, sets.length];
    starts.set([firstSplit, firstLeaf, firstByte], 3 * index);
    splits.set(count > 0 ? tree.splits : NO_SPLIT, 4 * firstSplit);
    for (let own = 0, at = 4 * firstSplit; own < count && tree.sets; own++, at += 4) {
      if (splits[at + 1] >= 0) continue;
      splits[at + 1] = ~(sets.length - firstByte);
      const bytes = Math.ceil(binCountOf(binnings[splits[at]]) / 8);
      for (let byte = 0; byte < bytes; byte++) sets.push(tree.sets[32 * own + byte]);
    }
    const width = tree.values.length / (count + 1);
    for (let leaf = 0; leaf <= count; leaf++)
      for (let k = 0; k < outputs; k++)
        leaves[(firstLeaf + leaf) * outputs + k] = tree.values[leaf * width + k];
    firstSplit += count || 1;
    firstLeaf += count + 1;
  });
  return { starts, splits, sets: Uint8Array.from(sets), leaves };
}
