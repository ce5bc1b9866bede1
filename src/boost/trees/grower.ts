import { boostKernelsWith, type BoostMemory } from "../../kernels/boost.js";
import type { Random } from "../../model/random.js";
import { binCountOf, isLevels } from "./binning.js";
import type { FoldedRows } from "./lesson.js";
import type { LinearStart } from "./linear.js";
import type { GrownTree } from "./tree-list.js";

/** How each tree is grown. */
export interface Growth {
  /** At most 256. */
  leaves: number;
  /** The share of each Newton step that is taken. */
  rate: number;
  /** The shares of the rows and of the inputs that a tree sees. */
  rowShare: number;
  inputShare: number;
  /** These three are in units of curvature, which is 1 for a row of a regression and p (1 − p) for a class. */
  leastLeaf: number;
  penalty: number;
  /** Added to `penalty` where a split chooses among many levels. */
  levelPenalty: number;
  /** Each input offers one cut at random, as in extremely randomised trees (Geurts and others, 2006). */
  randomCuts: boolean;
}

/** The logit of a lane that stands for no class. */
const IMPOSSIBLE = -1e30;

type Lists = Record<"bins" | "sets", Uint8Array> &
  Record<"binCounts" | "inputs" | "rowLists" | "splits", Int32Array> &
  Record<"responses" | "weights" | "cells" | "scores" | "probabilities", Float32Array> &
  Record<"directions" | "histograms" | "gains" | "values", Float32Array>;

function memoryFor(
  { count, lesson, heldOut }: FoldedRows,
  width: number,
  leaves: number,
): BoostMemory<Lists> {
  const { length } = lesson.inputs;
  const paddedBins = lesson.inputs.reduce((sum, { binning }) => sum + binCountOf(binning) + 4, 0);
  return boostKernelsWith<Lists>({
    bins: [Uint8Array, count * length],
    binCounts: [Int32Array, length],
    inputs: [Int32Array, length],
    responses: [Float32Array, count],
    weights: [Float32Array, count],
    cells: [Float32Array, 4 * count],
    scores: [Float32Array, heldOut.length * count * width],
    probabilities: [Float32Array, width > 1 ? count * width : 0],
    directions: [Float32Array, 3 * width],
    rowLists: [Int32Array, 3 * (count + 1)],
    histograms: [Float32Array, 4 * paddedBins * leaves],
    splits: [Int32Array, 4 * leaves],
    sets: [Uint8Array, 32 * leaves],
    gains: [Float32Array, leaves],
    values: [Float32Array, width * leaves],
  });
}

/** A lesson in the kernels' memory, with the scores of each model. Only the newest grower works. */
export class Grower {
  private readonly memory: BoostMemory<Lists>;
  private readonly width: number;
  private readonly hasLevels: boolean;
  /** Taken from a regression's responses and scores, which keep more digits without it. */
  private readonly centre: number;

  constructor(
    private readonly rows: FoldedRows,
    starts: readonly LinearStart[],
    private readonly growth: Growth,
    private readonly random: Random,
  ) {
    const { count, outputs, lesson, sources } = rows;
    const width = (this.width = outputs > 1 ? 4 * Math.ceil(outputs / 4) : 1);
    const { kernels, lists } = (this.memory = memoryFor(rows, width, growth.leaves));
    const centre = (this.centre = lesson.classCount === 0 ? rows.constantScores(0)[0] : 0);
    this.hasLevels = lesson.inputs.some(({ binning }) => isLevels(binning));
    lesson.inputs.forEach(({ binning, bins }, input) => {
      const own = lists.bins.subarray(input * count);
      for (let row = 0; row < count; row++) own[row] = bins[sources[row]];
      lists.binCounts[input] = (isLevels(binning) ? -1 : 1) * binCountOf(binning);
      lists.inputs[input] = input;
    });
    lists.responses.set(rows.responses.map((y) => y - centre));
    lists.weights.set(rows.weights);
    lists.scores.fill(IMPOSSIBLE);
    starts.forEach(({ scores }, model) => {
      const own = lists.scores.subarray(model * count * width);
      for (let k = 0; k < outputs; k++)
        for (let row = 0; row < count; row++) own[row * width + k] = scores[k][row] - centre;
    });
    kernels.setTable(
      count,
      lists.bins.byteOffset,
      lists.binCounts.byteOffset,
      lists.responses.byteOffset,
      lists.weights.byteOffset,
      width,
      lists.cells.byteOffset,
      lists.probabilities.byteOffset,
    );
    kernels.setScratch(lists.rowLists.byteOffset, lists.histograms.byteOffset);
    const { leastLeaf, penalty, levelPenalty, randomCuts } = growth;
    kernels.setGrowth(leastLeaf, penalty, levelPenalty, randomCuts, random.uint32());
  }

  /** Takes a model's gradients, and gives its loss on the rows that it does not see. */
  assess(model: number): number {
    const { kernels, lists } = this.memory;
    const [[from, to], scores] = [this.rows.heldOut[model], this.scoresOf(model)];
    const { classCount } = this.rows.lesson;
    if (classCount === 0) return kernels.squaredLoss(scores, from, to);
    if (classCount === 2) return kernels.logisticLoss(scores, from, to);
    for (let at = 0; at < lists.directions.length; at++)
      lists.directions[at] = this.random.normal();
    return kernels.softmaxLoss(scores, from, to, lists.directions.byteOffset);
  }

  /** Adds a tree to the model that was last assessed. */
  grow(model: number): GrownTree {
    const { kernels, lists } = this.memory;
    const { inputs, splits, sets, gains, values } = lists;
    const { leaves, rate, rowShare, inputShare } = this.growth;
    const leafCount = kernels.growTree(
      this.random.shuffle(inputs).byteOffset,
      Math.ceil(inputShare * inputs.length),
      ...this.rows.heldOut[model],
      rowShare,
      leaves,
      splits.byteOffset,
      sets.byteOffset,
      gains.byteOffset,
    );
    kernels.applyTree(this.scoresOf(model), leafCount, rate, values.byteOffset);
    return {
      splits: splits.slice(0, 4 * (leafCount - 1)),
      sets: this.hasLevels ? sets.slice(0, 32 * (leafCount - 1)) : undefined,
      gains: gains.slice(0, leafCount - 1),
      values: values.slice(0, this.width * leafCount),
    };
  }

  /** Writes each row's scores, by the model that does not see it, at its position in the lesson. */
  readHeldOut(into: Float64Array): void {
    const { count, outputs, heldOut, positions } = this.rows;
    const { width, centre } = this;
    heldOut.forEach(([from, to], model) => {
      const scores = this.memory.lists.scores.subarray(model * count * width);
      for (let row = from; row < to && positions[row] >= 0; row++)
        for (let k = 0; k < outputs; k++)
          into[positions[row] * outputs + k] = centre + scores[row * width + k];
    });
  }

  private scoresOf(model: number): number {
    return this.memory.lists.scores.byteOffset + 4 * model * this.rows.count * this.width;
  }
}
