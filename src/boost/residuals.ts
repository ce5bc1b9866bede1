import { bisectRight, mean, variance } from "d3-array";
import { upTo } from "../common/numbers.js";
import type { Interval } from "../model/feature.js";
import type { Random } from "../model/random.js";
import { type Compression, expand } from "./compression.js";
import { KNOT_LEVELS, KnotLaw } from "./knot-law.js";
import { type Stack, stackScores, trainWithin } from "./stack.js";
import type { Lesson } from "./trees/lesson.js";
import type { TreeRow } from "./trees/trees.js";

/** The scores are cut into at most this many bands, of at least this many rows, each with a shape. */
const [MOST_BANDS, LEAST_BAND_ROWS] = [6, 300];
/** The share of the mean absolute residual that is added before taking logarithms. */
const SCALE_FLOOR = 0.1;

/** Drawn rows can lie where real ones do not, and there the folds differ more. */
const MOST_FOLD_SHARE = 0.3;

const SCALE_SHAPE = {
  leaves: 6,
  rowShare: 0.6,
  inputShare: 0.5,
  leastLeaf: 20,
  penalty: 10,
  levelPenalty: 20,
  randomCuts: false,
  linear: false,
};

/**
 * How a number lies about the trees' score: compressed, it is score + scale × a residual whose
 * quantiles are those of the held-out rows with similar scores.
 */
export interface Residuals {
  compression: Compression;
  /** Gives log scale. */
  scale: Stack;
  /** Multiplies the scale where all folds answer together, and so err less than one does. */
  narrowing: number;
  /** The median score of each band, ascending, and its residuals' quantiles at `KNOT_LEVELS`. */
  centres: number[];
  shapes: Float64Array[];
  /** No value lies outside this. `step` is the recording step, or 0. */
  reach: Interval;
  step: number;
}

/** The outermost knots are placed so that the pieces within them have the means of their rows. */
function shapeOf(rows: number[], residuals: Float64Array, weights: Float64Array): Float64Array {
  rows.sort((a, b) => residuals[a] - residuals[b]);
  let total = 0;
  // The i-th of n values has on average i / (n + 1) of new values below it.
  const middles = rows.map((row) => (total += weights[row]) - weights[row] / 2);
  const typical = total / rows.length;
  const levels = middles.map((middle) => (middle + typical / 2) / (total + typical));
  const shape = Float64Array.from(KNOT_LEVELS, (level) => {
    const above = Math.min(Math.max(bisectRight(levels, level), 1), rows.length - 1);
    const share = Math.min(
      Math.max((level - levels[above - 1]) / (levels[above] - levels[above - 1]), 0),
      1,
    );
    return (1 - share) * residuals[rows[above - 1]] + share * residuals[rows[above]];
  });
  const [last, outer] = [shape.length - 1, Math.ceil(KNOT_LEVELS[1] * rows.length)];
  const beyond = (tail: number[]): number => 2 * (mean(tail, (row) => residuals[row]) ?? 0);
  shape[0] = Math.min(beyond(rows.slice(0, outer)) - shape[1], 2 * shape[1] - shape[2]);
  shape[last] = Math.max(
    beyond(rows.slice(-outer)) - shape[last - 1],
    2 * shape[last - 1] - shape[last - 2],
  );
  return shape;
}

/**
 * One fold's squared error is that of the folds' average plus the variance among the folds (Krogh and
 * Vedelsby, 1995). That variance shows only in rows that no fold has seen. `meanSquare` is of the
 * standardised held-out residuals.
 */
function narrowingOf(
  stack: Stack,
  scale: Stack,
  unseen: readonly TreeRow[],
  meanSquare: number,
): number {
  const { length } = stack[0].folds;
  const share = mean(unseen, (row) => {
    const amongFolds = variance(upTo(length), (fold) => stackScores(stack, row, fold)[0]) ?? 0;
    const squaredError = meanSquare * Math.exp(2 * stackScores(scale, row)[0]);
    return Math.min((amongFolds * (length - 1)) / length / squaredError, MOST_FOLD_SHARE);
  });
  return Math.sqrt(1 - (share ?? 0));
}

/** `points` are the compressed values, and `scores` the held-out predictions of them by `stack`. */
export function fitResiduals(
  lesson: Lesson,
  {
    points,
    scores,
    stack,
    unseen,
  }: Record<"points" | "scores", Float64Array> & { stack: Stack; unseen: readonly TreeRow[] },
  line: Pick<Residuals, "compression" | "reach" | "step">,
  work: number,
  random: Random,
): { residuals: Residuals; heldOutLaw: (row: number) => KnotLaw } {
  const sizes = points.map((point, row) => Math.abs(point - scores[row]));
  const floor = SCALE_FLOOR * (mean(sizes) ?? 0) || 1e-12;
  const responses = sizes.map((size) => Math.log(size + floor));
  const { models, heldOut } = trainWithin({ ...lesson, responses }, SCALE_SHAPE, work, random);
  const standard = points.map((point, row) => (point - scores[row]) / Math.exp(heldOut[row]));

  const order = upTo(scores.length).sort((a, b) => scores[a] - scores[b]);
  const bandCount = Math.min(Math.floor(order.length / LEAST_BAND_ROWS), MOST_BANDS) || 1;
  const start = (band: number): number => Math.round((band * order.length) / bandCount);
  const bands = upTo(bandCount).map((band) => order.slice(start(band), start(band + 1)));
  const scale = [{ weight: 1, folds: models }];
  const residuals = {
    ...line,
    scale,
    narrowing: narrowingOf(stack, scale, unseen, mean(standard, (each) => each ** 2) ?? 1),
    centres: bands.map((rows) => scores[rows[rows.length >> 1]]),
    shapes: bands.map((rows) => shapeOf(rows, standard, lesson.weights)),
  };
  return { residuals, heldOutLaw: (row) => lawAt(residuals, scores[row], heldOut[row]) };
}

function lawAt(residuals: Residuals, score: number, logScale: number): KnotLaw {
  const { compression, centres, shapes, reach, step } = residuals;
  const above = Math.min(bisectRight(centres, score), centres.length - 1);
  const below = Math.max(above - 1, 0);
  const share = Math.min((score - centres[below]) / (centres[above] - centres[below]), 1);
  const [upper, scale] = [share > 0 ? share : 0, Math.exp(logScale)];
  const knots = shapes[below].map((lower, knot) =>
    expand(compression, score + scale * (lower + upper * (shapes[above][knot] - lower))),
  );
  return new KnotLaw(knots, reach, step);
}

/** The distribution of the number in a row with this score. */
export function lawIn(residuals: Residuals, row: TreeRow, score: number, fold?: number): KnotLaw {
  const logNarrowing = fold === undefined ? Math.log(residuals.narrowing) : 0;
  return lawAt(residuals, score, stackScores(residuals.scale, row, fold)[0] + logNarrowing);
}
