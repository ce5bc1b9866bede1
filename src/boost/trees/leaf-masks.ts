import { type InputBinning, binCountOf } from "./binning.js";
import type { BoostedTrees } from "./trees.js";

/**
 * Scores many rows without walking the trees, as QuickScorer does (Lucchese and others, 2015). Each
 * bin of each input rules out some leaves of each tree, and the one leaf that is left is the row's.
 * For trees of at most 32 leaves, with no linear part.
 */
export class LeafMasks {
  private readonly treeCount: number;
  /** By input, if any tree splits on it; then by bin and by tree: a bit for each leaf still possible. */
  private readonly masks: (Int32Array | undefined)[] = [];

  constructor(
    private readonly trees: BoostedTrees,
    binnings: readonly InputBinning[],
  ) {
    const { starts, splits, sets } = trees;
    const count = (this.treeCount = starts.length / 3);
    const leavesBelow = (tree: number, node: number): number => {
      if (node < 0) return 1 << ~node;
      const at = 4 * (starts[3 * tree] + node);
      const [input, test] = [splits[at], splits[at + 1]];
      const [left, right] = [2, 3].map((side) => leavesBelow(tree, splits[at + side]));
      const binCount = binCountOf(binnings[input]);
      const masks = (this.masks[input] ??= new Int32Array(binCount * count).fill(-1));
      for (let bin = 0; bin < binCount; bin++) {
        const goesLeft =
          test >= 0
            ? bin >= (test & 1) && bin <= test >> 1
            : (sets[starts[3 * tree + 2] + ~test + (bin >> 3)] >> (bin & 7)) & 1;
        // A tree that found no split has one leaf on both sides.
        masks[bin * count + tree] &= ~((goesLeft ? right : left) & ~(left & right));
      }
      return left | right;
    };
    for (let tree = 0; tree < count; tree++) leavesBelow(tree, 0);
  }

  /** By position in `rows` and then by output. `bins` go by input and then by row. */
  scores(bins: readonly Uint8Array[], rows: ArrayLike<number>): Float64Array {
    const { treeCount, masks } = this;
    const { intercepts, starts, leaves } = this.trees;
    const outputs = intercepts.length;
    const scores = new Float64Array(rows.length * outputs);
    const possible = new Int32Array(treeCount);
    // Inputs go four at a time, which spares most visits to `possible`. To repeat one changes nothing.
    const used = masks.flatMap((own, input) => (own ? [{ own, bins: bins[input] }] : []));
    while (used.length % 4 !== 0) used.push(used[0]);
    for (let at = 0; at < rows.length; at++) {
      const row = rows[at];
      for (let tree = 0; tree < treeCount; tree++) possible[tree] = -1;
      for (let next = 0; next < used.length; next += 4) {
        const a = used[next].own;
        const b = used[next + 1].own;
        const c = used[next + 2].own;
        const d = used[next + 3].own;
        const inA = used[next].bins[row] * treeCount;
        const inB = used[next + 1].bins[row] * treeCount;
        const inC = used[next + 2].bins[row] * treeCount;
        const inD = used[next + 3].bins[row] * treeCount;
        for (let tree = 0; tree < treeCount; tree++)
          possible[tree] &= a[inA + tree] & b[inB + tree] & c[inC + tree] & d[inD + tree];
      }
      // The lowest bit, since those beyond a tree's last leaf are never cleared.
      for (let tree = 0; tree < treeCount; tree++) {
        const leaf = 31 - Math.clz32(possible[tree] & -possible[tree]);
        possible[tree] = (starts[3 * tree + 1] + leaf) * outputs;
      }
      for (let k = 0; k < outputs; k++) {
        let score = intercepts[k];
        for (let tree = 0; tree < treeCount; tree++) score += leaves[possible[tree] + k];
        scores[at * outputs + k] = score;
      }
    }
    return scores;
  }
}
