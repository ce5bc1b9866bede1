/** Parts rows into strata in which one column has about one distribution, by boosted trees. */
import { mean as meanOf, variance } from "d3-array";
import { type BinnedInput, binInput, binOf } from "../../boost/trees/binning.js";
import type { Lesson } from "../../boost/trees/lesson.js";
import { type TrainedTrees, trainTrees, type TreeSettings } from "../../boost/trees/train.js";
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
const BOOSTER: TreeSettings = {
  leaves: 16,
  rate: 0.2,
  rounds: 48,
  rowShare: 0.8,
  inputShare: 0.7,
  leastLeaf: 3,
  penalty: 3,
  levelPenalty: 10,
  randomCuts: false,
  linear: false,
};
/** A stratum has at least this many real rows, so that it describes none of them. */
export const LEAST_STRATUM = 25;
const MOST_STRATA = 256;
/** A short table can afford more folds, and needs them. */
const foldCountFor = (rows: number): number => (rows < 2000 ? 8 : 3);
/** The drawn rows must be harder to predict than held-out real ones by so many standard errors. */
const LEAST_EXCESS = 2;

/** By input: the bins of some rows. */
export type BinnedRows = readonly Uint8Array[];

/** A score is one number, or a logit for each class. */
function lossOf(scores: Float64Array, response: number, classCount: number): number {
  if (classCount === 0) return (response - scores[0]) ** 2;
  return -Math.log(Math.max(classProbabilities(scores)[response], 1e-4));
}

/** Predicts one column of the real rows from the others. */
export class Scout {
  private readonly lesson: Lesson;
  private readonly trained: TrainedTrees;
  private readonly scores: Float64Array;
  /** One row's inputs, and after them its scores. */
  private readonly row: TreeRow;

  constructor(lesson: Omit<Lesson, "weights" | "folds">, random: Random) {
    const { rows, inputs, classCount } = lesson;
    const count = foldCountFor(rows.length);
    const folds = { count, ofRow: Uint8Array.from(rows, (_, at) => at % count) };
    this.lesson = { ...lesson, weights: new Float64Array(rows.length).fill(1) };
    this.trained = trainTrees({ ...this.lesson, folds }, BOOSTER, random);
    this.scores = new Float64Array(outputCountOf(classCount));
    this.row = { ...new TreeRow([], []), bins: new Uint8Array(inputs.length + this.scores.length) };
  }

  /**
   * Whether drawn rows miss a relation that holds in held-out real rows: trees that saw neither
   * then predict the drawn `responses` worse.
   */
  findsFault(bins: BinnedRows, rows: Int32Array, responses: ArrayLike<number>): boolean {
    const { classCount } = this.lesson;
    const { length } = this.scores;
    const real = this.lesson.responses.map((response, at) =>
      lossOf(this.trained.heldOut.subarray(at * length, (at + 1) * length), response, classCount),
    );
    const drawn = Float64Array.from(rows, (row, at) =>
      lossOf(this.score(bins, row), responses[at], classCount),
    );
    const error = Math.sqrt(sum([real, drawn].map((all) => (variance(all) ?? 0) / all.length)));
    return (meanOf(drawn) ?? 0) - (meanOf(real) ?? 0) > LEAST_EXCESS * error;
  }

  /** The leaves of one tree, which sees the inputs and the held-out scores. */
  stratify(random: Random): Strata {
    const { inputs, rows, responses, classCount } = this.lesson;
    const { scores, row } = this;
    const scoreInputs = upTo(scores.length).map((output): BinnedInput => {
      const values = new Float64Array(inputs[0].bins.length).fill(NaN);
      rows.forEach(
        (each, at) => (values[each] = this.trained.heldOut[at * scores.length + output]),
      );
      return binInput(values, "number");
    });
    const all = [...inputs, ...scoreInputs];
    // Rows weigh by their curvature, which at a constant start is the same for all.
    const shares = upTo(classCount).map(
      (y) => responses.filter((x) => x === y).length / rows.length,
    );
    const curvature = classCount === 2 ? shares[0] * shares[1] : 1;
    const growth = { leaves: MOST_STRATA, leastLeaf: LEAST_STRATUM * curvature, rounds: 1 };
    const settings = { ...BOOSTER, ...growth, rowShare: 1, inputShare: 1, penalty: 1e-3 };
    const [tree] = trainTrees({ ...this.lesson, inputs: all }, settings, random).models;
    const count = Math.max(tree.leaves.length / scores.length, 1);
    const numbering: BoostedTrees = {
      ...tree,
      intercepts: Float64Array.of(0),
      leaves: Float32Array.from(upTo(count)),
    };
    const leaf = new Float64Array(1);
    const stratumOfRow = (): number => {
      leaf[0] = 0;
      addScores(numbering, row, leaf);
      return leaf[0];
    };
    return {
      count,
      ofRealRows: rows.map((each) => {
        all.forEach(({ bins }, input) => (row.bins[input] = bins[each]));
        return stratumOfRow();
      }),
      of: (bins, each) => {
        this.score(bins, each);
        for (let output = 0; output < scores.length; output++)
          row.bins[inputs.length + output] = binOf(scoreInputs[output].binning, scores[output]);
        return stratumOfRow();
      },
    };
  }

  /** By one fold's trees, as a real row's held-out score is. The folds take turns. */
  private score(bins: BinnedRows, row: number): Float64Array {
    const { models } = this.trained;
    for (let input = 0; input < bins.length; input++) this.row.bins[input] = bins[input][row];
    addScores(models[row % models.length], this.row, this.scores.fill(0));
    return this.scores;
  }
}

export interface Strata {
  count: number;
  /** By row of the lesson. */
  ofRealRows: Int32Array;
  of(bins: BinnedRows, row: number): number;
}
