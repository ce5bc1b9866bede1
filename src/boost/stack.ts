import { mean } from "d3-array";
import { cholesky, solveLower, solveUpper } from "../model/matrix.js";
import type { Random } from "../model/random.js";
import type { Lesson } from "./trees/lesson.js";
import { type TrainedTrees, trainTrees, type TreeSettings } from "./trees/train.js";
import {
  addScores,
  type BoostedTrees,
  classProbabilities,
  outputCountOf,
  type TreeRow,
} from "./trees/trees.js";
import { linearWork, roundWork } from "./trees/work.js";

/** Boosted models of several shapes, each with a model for every fold. Their scores are added. */
export type Stack = { weight: number; folds: BoostedTrees[] }[];

type Shape = Omit<TreeSettings, "rate" | "rounds">;

const USUAL = { rowShare: 0.95, penalty: 3, levelPenalty: 10, randomCuts: false, linear: false };
/** No one shape suits every table. In the order of training, each with its share of the work. */
const SHAPES: { shape: Shape; share: number }[] = [
  { share: 0.25, shape: { ...USUAL, leaves: 6, inputShare: 0.9, leastLeaf: 3, linear: true } },
  { share: 0.375, shape: { ...USUAL, leaves: 24, inputShare: 0.5, leastLeaf: 10 } },
  {
    share: 0.375,
    shape: { ...USUAL, leaves: 48, inputShare: 0.6, leastLeaf: 2, randomCuts: true },
  },
];
/** The one shape where the work allows no more. */
const SOLE_SHAPE: Shape = { ...USUAL, leaves: 12, inputShare: 0.7, leastLeaf: 4, linear: true };

/** The rates of all rounds sum to this, so fewer rounds take longer steps, within limits. */
const [TOTAL_RATE, LEAST_RATE, MOST_RATE] = [24, 0.05, 0.45];
/** A later shape's rates sum to this many times those of the rounds that the one before kept, or to the least. */
const [RATE_MARGIN, LEAST_TOTAL_RATE] = [1.4, 5];
const [LEAST_ROUNDS, MOST_ROUNDS] = [25, 600];
const LEAST_ROWS_PER_LEAF = 20;
/** The prior precision of each weight about an equal share. */
const WEIGHT_PRECISION = 10;
/** A member with less weight is not worth its time in every prediction. */
const LEAST_WEIGHT = 0.08;
/** The weights are fitted to about this many scores. */
const WEIGHING_SCORES = 20_000;

/** A row of a class has a curvature of at most a quarter, and a rare class's rows have far less. */
function adapted(usual: Shape, { classCount, rows }: Lesson): Shape {
  const leaves = Math.min(usual.leaves, Math.ceil(rows.length / LEAST_ROWS_PER_LEAF));
  const shape = { ...usual, leaves };
  if (classCount === 0) return shape;
  const penalty = shape.penalty * (classCount === 2 ? 0.5 : 0.2);
  const levelPenalty = shape.levelPenalty * (classCount === 2 ? 1 : 0.3);
  return { ...shape, leastLeaf: 0.2 * shape.leastLeaf, penalty, levelPenalty };
}

/** Trains one shape within its work. Says how much it used, and the sum of the rates of the rounds kept. */
export function trainWithin(
  lesson: Lesson,
  shape: Shape,
  work: number,
  random: Random,
  totalRate = TOTAL_RATE,
): TrainedTrees & { used: number; keptRate: number } {
  const linear = shape.linear && linearWork(lesson) < work / 2;
  const [start, perRound] = [
    linear ? linearWork(lesson) : 0,
    roundWork(lesson, adapted(shape, lesson)),
  ];
  const rounds = Math.min(Math.ceil((work - start) / perRound), MOST_ROUNDS);
  const rate = Math.min(Math.max(totalRate / rounds, LEAST_RATE), MOST_RATE);
  const trained = trainTrees(lesson, { ...adapted(shape, lesson), linear, rounds, rate }, random);
  const used = start + trained.roundsGrown * perRound;
  return { ...trained, used, keptRate: trained.roundsKept * rate };
}

function combined(members: readonly Float64Array[], weights: ArrayLike<number>): Float64Array {
  const scores = new Float64Array(members[0].length);
  members.forEach((own, m) => {
    for (let at = 0; at < own.length; at++) scores[at] += weights[m] * own[at];
  });
  return scores;
}

/** Newton's method on the held-out loss. Weights need not sum to 1, which calibrates probabilities. */
function weighMembers(lesson: Lesson, members: readonly Float64Array[]): Float64Array {
  const { classCount, responses } = lesson;
  const [size, outputs] = [members.length, outputCountOf(classCount)];
  const rowCount = Math.min(responses.length, Math.ceil(WEIGHING_SCORES / outputs));
  const heads = members.map((own) => own.subarray(0, rowCount * outputs));
  const weights = new Float64Array(size).fill(1 / size);
  for (let step = 0; step < (classCount === 0 ? 1 : 4); step++) {
    const scores = combined(heads, weights);
    const noise =
      classCount === 0 ? mean(scores, (s, row) => (responses[row] - s) ** 2) || 1e-30 : 1;
    const slope = weights.map((weight) => noise * WEIGHT_PRECISION * (1 / size - weight));
    const curvature = new Float64Array(size * size);
    for (let m = 0; m < size; m++) curvature[m * (size + 1)] = noise * WEIGHT_PRECISION;
    const centres = new Float64Array(size);
    for (let row = 0; row < rowCount; row++) {
      const [weight, y, at] = [lesson.weights[row], responses[row], row * outputs];
      const own = scores.subarray(at, at + outputs);
      const expected = classCount === 0 ? own : classProbabilities(own).subarray(-outputs);
      centres.fill(0);
      for (let k = 0; k < outputs; k++) {
        const residual = (classCount > 2 ? Number(y === k) : y) - expected[k];
        const mass = classCount === 0 ? 1 : expected[k];
        for (let m = 0; m < size; m++) {
          const score = heads[m][at + k];
          slope[m] += weight * residual * score;
          centres[m] += mass * score;
          for (let n = 0; n <= m; n++)
            curvature[m * size + n] += weight * mass * score * heads[n][at + k];
        }
      }
      for (let m = 0; m < size && classCount > 0; m++)
        for (let n = 0; n <= m; n++) curvature[m * size + n] -= weight * centres[m] * centres[n];
    }
    const factor = cholesky(curvature, size);
    solveUpper(factor, size, solveLower(factor, size, slope));
    slope.forEach((change, m) => (weights[m] += Math.min(Math.max(change, -1), 1)));
  }
  return weights;
}

/** Stacking (Wolpert, 1992; Breiman, 1996). `heldOut` is as in `TrainedTrees`. */
export function fitStack(
  lesson: Lesson,
  work: number,
  random: Random,
): { stack: Stack; heldOut: Float64Array } {
  const isAffordable = SHAPES.every(
    ({ shape, share }) => share * work >= LEAST_ROUNDS * roundWork(lesson, adapted(shape, lesson)),
  );
  let [left, shareLeft, totalRate] = [work, 1, TOTAL_RATE];
  const members = (isAffordable ? SHAPES : [{ shape: SOLE_SHAPE, share: 1 }]).map(
    ({ shape, share }) => {
      const trained = trainWithin(lesson, shape, (left * share) / shareLeft, random, totalRate);
      // A noisy response is learned in a short way, which is better gone in short steps.
      totalRate = Math.max(RATE_MARGIN * trained.keptRate, LEAST_TOTAL_RATE);
      [left, shareLeft] = [left - trained.used, shareLeft - share];
      return trained;
    },
  );
  for (;;) {
    const scores = members.map(({ heldOut }) => heldOut);
    const weights = weighMembers(lesson, scores);
    const least = Math.min(...weights);
    if (members.length > 1 && least < LEAST_WEIGHT) {
      members.splice(weights.indexOf(least), 1);
      continue;
    }
    const stack = members.map(({ models }, m) => ({ weight: weights[m], folds: models }));
    return { stack, heldOut: combined(scores, weights) };
  }
}

/** By one fold's models, or else averaged over the folds. */
export function stackScores(stack: Stack, row: TreeRow, fold?: number): Float64Array {
  const scores = new Float64Array(stack[0].folds[0].intercepts.length);
  for (const { weight, folds } of stack) {
    if (fold !== undefined) addScores(folds[fold], row, scores, weight);
    else for (const model of folds) addScores(model, row, scores, weight / folds.length);
  }
  return scores;
}
