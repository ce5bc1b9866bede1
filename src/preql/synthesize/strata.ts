/** Parts rows into strata in which one column has about one distribution, by boosted trees. */
import { mean as meanOf, variance } from "d3-array";
import { binInput, binOf } from "../../boost/trees/binning.js";
import { LeafMasks } from "../../boost/trees/leaf-masks.js";
import type { Lesson } from "../../boost/trees/lesson.js";
import { trainTrees, type TreeSettings } from "../../boost/trees/train.js";
import {
  addScores,
  type BoostedTrees,
  classProbabilities,
  outputCountOf,
  TreeRow,
} from "../../boost/trees/trees.js";
import { sum, upTo } from "../../common/numbers.js";
import type { Random } from "../../model/random.js";

/** Few and small trees, since every synthetic row goes through them. */
export const BOOSTER: TreeSettings = {
  leaves: 16,
  rate: 0.25,
  rounds: 32,
  rowShare: 0.8,
  inputShare: 0.7,
  leastLeaf: 3,
  penalty: 3,
  levelPenalty: 10,
  randomCuts: false,
  linear: false,
};
/** A stratum has about this many real rows or more, so that it describes none of them. */
export const LEAST_STRATUM = 25;
const MOST_STRATA = 256;
const SCORE_BINS = 128;
/** A fault counts if it is so many standard errors, and so many nats a row. */
const LEAST_FAULT = { errors: 2, nats: 0.01 };
/** Each stratum adds its sampling noise to the rows, so it must be paid for by this much of the fault. */
const NATS_PER_STRATUM = 5;

/** By input: the bins of some rows. */
export type BinnedRows = readonly Uint8Array[];

export interface Strata {
  count: number;
  /** By row of the lesson. */
  ofRealRows: Int32Array;
  /** By position in `rows`. */
  of(bins: BinnedRows, rows: Int32Array): Int32Array;
}

/** Rows of one family share a fold. A short table can afford more folds, and needs them. */
export function foldsOf(families: readonly number[]): Lesson["folds"] {
  const count = families.length < 2000 ? 6 : 3;
  return { count, ofRow: Uint8Array.from(families, (family) => family % count) };
}

/** The number of the leaf that each row reaches. */
function leavesOf(numbered: BoostedTrees, bins: BinnedRows, rows: Int32Array): Int32Array {
  const row = { ...new TreeRow([], []), bins: new Uint8Array(bins.length) };
  const [leaf, leaves] = [new Float64Array(1), new Int32Array(rows.length)];
  for (let at = 0; at < rows.length; at++) {
    for (let input = 0; input < bins.length; input++) row.bins[input] = bins[input][rows[at]];
    leaf[0] = 0;
    addScores(numbered, row, leaf);
    leaves[at] = leaf[0];
  }
  return leaves;
}

/** Predicts one column of the real rows from others. */
export class Scout {
  private readonly lesson: Lesson;
  private readonly outputs: number;
  private readonly heldOut: Float64Array;
  /** One fold's trees score drawn rows, as one fold's gave each real row its held-out score. */
  private readonly scorer: LeafMasks;

  constructor(lesson: Omit<Lesson, "weights">, random: Random) {
    const { rows, inputs, classCount } = lesson;
    this.lesson = { ...lesson, weights: new Float64Array(rows.length).fill(1) };
    const { models, heldOut } = trainTrees(this.lesson, BOOSTER, random);
    const binnings = inputs.map(({ binning }) => binning);
    this.scorer = new LeafMasks(models[0], binnings);
    [this.outputs, this.heldOut] = [outputCountOf(classCount), heldOut];
  }

  /**
   * If drawn rows miss a relation that holds in held-out real rows, trees that saw neither predict
   * the drawn `responses` worse. Gives by how many nats a row, or 0 where that may be noise.
   */
  faultOf(bins: BinnedRows, rows: Int32Array, responses: Float64Array): number {
    const real = this.lossesOf(this.heldOut, this.lesson.responses);
    const drawn = this.lossesOf(this.scorer.scores(bins, rows), responses);
    const error = Math.sqrt(sum([real, drawn].map((all) => (variance(all) ?? 0) / all.length)));
    const [ofReal, ofDrawn] = [meanOf(real) ?? 0, meanOf(drawn) ?? 0];
    // A normal law's log loss is ½ log σ² and a constant.
    const nats = this.lesson.classCount === 0 ? Math.log(ofDrawn / ofReal) / 2 : ofDrawn - ofReal;
    return ofDrawn - ofReal > LEAST_FAULT.errors * error && nats > LEAST_FAULT.nats ? nats : 0;
  }

  /**
   * The leaves of one tree, which sees the inputs and the held-out score. Of many classes it sees
   * the inputs alone, since their scores would take most of a row's time. The lesson's rows are copies
   * of `size` real ones.
   */
  stratify(fault: number, size: number, random: Random): Strata {
    const { inputs, rows, responses, classCount } = this.lesson;
    const { outputs, scorer, heldOut } = this;
    const values = new Float64Array(inputs[0].bins.length).fill(NaN);
    rows.forEach((row, at) => (values[row] = heldOut[at]));
    const score = outputs === 1 ? binInput(values, "number", SCORE_BINS) : undefined;
    const all = score ? [...inputs, score] : inputs;
    // Rows weigh by their curvature, which at a constant start is the same for all.
    const share = sum(responses) / rows.length;
    const leastLeaf =
      LEAST_STRATUM * (rows.length / size) * (classCount === 2 ? share * (1 - share) : 1);
    const leaves = Math.min(Math.ceil(1 + (fault * size) / NATS_PER_STRATUM), MOST_STRATA);
    const growth = { leaves, leastLeaf, rounds: 1, rowShare: 1, inputShare: 1, penalty: 1e-3 };
    const lesson = { ...this.lesson, inputs: all, folds: undefined };
    const [tree] = trainTrees(lesson, { ...BOOSTER, ...growth }, random).models;
    const count = tree.leaves.length / outputs;
    const numbers = Float32Array.from(upTo(count));
    const numbered = { ...tree, intercepts: Float64Array.of(0), leaves: numbers };
    const realBins = all.map(({ bins }) => bins);
    return {
      count,
      ofRealRows: leavesOf(numbered, realBins, rows),
      of(bins, drawn) {
        if (!score) return leavesOf(numbered, bins, drawn);
        const [scores, own] = [scorer.scores(bins, drawn), new Uint8Array(bins[0].length)];
        for (let at = 0; at < drawn.length; at++) own[drawn[at]] = binOf(score.binning, scores[at]);
        return leavesOf(numbered, [...bins, own], drawn);
      },
    };
  }

  /** The squared error, or the log loss. */
  private lossesOf(scores: Float64Array, responses: Float64Array): Float64Array {
    const { outputs, lesson } = this;
    return responses.map((response, at) => {
      if (lesson.classCount === 0) return (response - scores[at]) ** 2;
      const own = scores.subarray(at * outputs, (at + 1) * outputs);
      return -Math.log(Math.max(classProbabilities(own)[response], 1e-4));
    });
  }
}
