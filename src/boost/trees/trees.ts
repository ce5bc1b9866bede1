import { type InputBinning, binOf } from "./binning.js";
import { SLOTS_PER_INPUT, writeTerms } from "./terms.js";

/**
 * A boosted model, as plain data. Its score is the sum of a linear part and of one leaf of each
 * tree: a number, the log odds of the second of two classes, or a logit for each of more classes.
 */
export interface BoostedTrees {
  /** By output. */
  intercepts: Float64Array;
  /** By term of `writeTerms` and then by output. Empty without a linear part. */
  slopes: Float32Array;
  /** Three for each tree: its first split, leaf and byte of `sets`, from which its own positions count. */
  starts: Int32Array;
  /**
   * Four for each split: its input, its test, and the nodes on its left and right. A node is a split's
   * position, or ~position for a leaf. For a number the test is 2 × last + first, where the bins from
   * first (0 or 1) to last go left. For levels it is ~position in `sets`, where a bit for each bin
   * says whether it goes left.
   */
  splits: Int16Array;
  sets: Uint8Array;
  /** By leaf and then by output. */
  leaves: Float32Array;
}

/** One row as the trees read it, made once for all the models that share its binnings. */
export class TreeRow {
  readonly bins: Uint8Array;
  readonly terms: Int32Array;
  readonly amounts: Float32Array;

  /** `values` go by input, with NaN for a gap. */
  constructor(binnings: readonly InputBinning[], values: ArrayLike<number>) {
    this.bins = new Uint8Array(binnings.length);
    this.terms = new Int32Array(SLOTS_PER_INPUT * binnings.length);
    this.amounts = new Float32Array(this.terms.length);
    for (let input = 0, first = 0; input < binnings.length; input++) {
      const [binning, value] = [binnings[input], values[input]];
      const bin = (this.bins[input] = binOf(binning, value));
      first = writeTerms(binning, value, bin, first, this, SLOTS_PER_INPUT * input);
    }
  }
}

/** Adds `weight` × the row's score to `scores`. */
export function addScores(
  { intercepts, slopes, starts, splits, sets, leaves }: BoostedTrees,
  { bins, terms, amounts }: TreeRow,
  scores: Float64Array,
  weight = 1,
): void {
  const outputs = intercepts.length;
  for (let k = 0; k < outputs; k++) scores[k] += weight * intercepts[k];
  for (let slot = 0; slot < terms.length && slopes.length > 0; slot++) {
    const amount = weight * amounts[slot];
    for (let k = 0; k < outputs; k++) scores[k] += amount * slopes[terms[slot] * outputs + k];
  }
  for (let tree = 0; tree < starts.length; tree += 3) {
    let node = 0;
    while (node >= 0) {
      const at = 4 * (starts[tree] + node);
      const bin = bins[splits[at]];
      const test = splits[at + 1];
      // Arithmetic in place of a branch, which would be mispredicted half of the time.
      const right =
        test >= 0
          ? (((test >> 1) - bin) | (bin - (test & 1))) >>> 31
          : ~(sets[starts[tree + 2] + ~test + (bin >> 3)] >> (bin & 7)) & 1;
      node = splits[at + 2 + right];
    }
    const leaf = (starts[tree + 1] + ~node) * outputs;
    for (let k = 0; k < outputs; k++) scores[k] += weight * leaves[leaf + k];
  }
}

/** The number of scores for a response of so many classes; a number has none. */
export const outputCountOf = (classCount: number): number => (classCount > 2 ? classCount : 1);

/** The probability of each class, from one log odds or from a logit for each. */
export function classProbabilities(scores: ArrayLike<number>): Float64Array {
  const logits = scores.length === 1 ? Float64Array.of(0, scores[0]) : Float64Array.from(scores);
  const peak = Math.max(...logits);
  let total = 0;
  for (let k = 0; k < logits.length; k++) total += logits[k] = Math.exp(logits[k] - peak);
  return logits.map((odds) => odds / total);
}
