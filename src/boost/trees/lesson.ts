import type { BinnedInput } from "./binning.js";
import { outputCountOf } from "./trees.js";

/** What trees are to learn. The lists go by position in `rows`. */
export interface Lesson {
  inputs: readonly BinnedInput[];
  /** Positions in the inputs. */
  rows: Int32Array;
  /** Numbers, or classes from 0. */
  responses: Float64Array;
  /** 0 for numbers. */
  classCount: number;
  /** With a mean of about 1. */
  weights: Float64Array;
  /** From 0. There is a model for each fold, which does not see it; without folds, one that sees all. */
  folds?: { count: number; ofRow: Uint8Array };
}

/** A lesson's rows, fold after fold. Each fold is padded to a multiple of 4 by rows of no weight. */
export class FoldedRows {
  readonly count: number;
  readonly outputs: number;
  /** By model: the run of rows that it does not see. */
  readonly heldOut: (readonly [from: number, to: number])[] = [];
  /** By row: its position in the lesson, or −1 for padding. */
  readonly positions: Int32Array;
  /** By row: its position in the inputs. */
  readonly sources: Int32Array;
  readonly responses: Float64Array;
  readonly weights: Float64Array;

  constructor(readonly lesson: Lesson) {
    const { rows, folds, responses, weights } = lesson;
    const members = Array.from({ length: folds?.count ?? 1 }, (): number[] => []);
    for (let at = 0; at < rows.length; at++) members[folds?.ofRow[at] ?? 0].push(at);
    let from = 0;
    for (const own of members) {
      while (own.length % 4 !== 0) own.push(-1);
      this.heldOut.push(folds ? [from, (from += own.length)] : [0, 0]);
    }
    this.positions = Int32Array.from(members.flat());
    this.count = this.positions.length;
    this.outputs = outputCountOf(lesson.classCount);
    this.sources = this.positions.map((at) => rows[Math.max(at, 0)]);
    this.responses = Float64Array.from(this.positions, (at) => responses[Math.max(at, 0)]);
    this.weights = Float64Array.from(this.positions, (at) => weights[at] ?? 0);
  }

  /** The weights, with 0 for the rows that a model does not see. */
  weightsOf(model: number): Float64Array {
    return this.weights.slice().fill(0, ...this.heldOut[model]);
  }

  /** The best constant scores: the mean, or the logits of the classes' shares with half a row added. */
  constantScores(model: number): Float64Array {
    const [{ classCount }, weights] = [this.lesson, this.weightsOf(model)];
    const total = weights.reduce((sum, weight) => sum + weight, 0) || 1;
    if (classCount === 0)
      return Float64Array.of(
        this.responses.reduce((sum, y, row) => sum + weights[row] * y, 0) / total,
      );
    const counts = new Float64Array(classCount).fill(0.5);
    this.responses.forEach((y, row) => (counts[y] += weights[row]));
    if (classCount === 2) return Float64Array.of(Math.log(counts[1] / counts[0]));
    return counts.map((count) => Math.log(count / total));
  }
}
