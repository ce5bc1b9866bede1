/**
 * Rejection sampling by a classifier (Azadi and others, 2019). Its odds that a row is real estimate
 * p_real / p_drawn, so keeping rows in proportion to them mends what no one column could.
 */
import type { BinnedInput } from "../../boost/trees/binning.js";
import { LeafMasks } from "../../boost/trees/leaf-masks.js";
import { trainTrees } from "../../boost/trees/train.js";
import { mean, sum, upTo } from "../../common/numbers.js";
import type { Random } from "../../model/random.js";
import type { DrawnBatch, TreeInput } from "./inputs.js";
import { BOOSTER } from "./strata.js";

/** No column alone tells the sides apart, so the first trees find little: stopping early would end there. */
const TREES = { ...BOOSTER, leaves: 32, rate: 0.15, rounds: 100 };
/** One family of rows in so many is held out, to test and calibrate the trees. */
const HELD_OUT = 5;
/** It takes so many rows a side to learn anything. */
const LEAST_ROWS = 200;
/** Held-out real rows must outscore drawn ones by so many standard errors. */
const LEAST_LEAD = 2.5;
/** The greatest standard deviation of the log odds. Beyond it, the rows kept crowd round real ones. */
const MOST_SPREAD = 0.8;
/** A row is always kept if its log odds are so many standard deviations. */
const SURE_DEVIATIONS = 1.5;
/** No row is hopeless, so that conditions on a poorly drawn part of the table can be met. */
const LEAST_CHANCE = 0.05;

/** By row: the probability of keeping it. */
export type Critic = (rows: DrawnBatch) => Float64Array;

/**
 * Undefined unless trees can tell held-out real rows from the `drawn` rows of the trial.
 * There is one of `families` for each real row.
 */
export function learnCritic(
  inputs: readonly TreeInput[],
  families: readonly number[],
  trial: DrawnBatch,
  drawn: readonly number[],
  random: Random,
): Critic | undefined {
  const realCount = families.length;
  if (inputs.length < 2 || Math.min(realCount, drawn.length) < LEAST_ROWS) return undefined;
  const both = inputs.map((input): BinnedInput => {
    const bins = new Uint8Array(realCount + trial.count);
    bins.set(input.real.bins);
    bins.set(trial.binsOf(input), realCount);
    return { ...input.real, bins };
  });
  const sides = [upTo(realCount), drawn.map((row) => realCount + row)];
  const isHeldOut = (row: number): boolean => (families[row] ?? row) % HELD_OUT === 0;
  const rows = Int32Array.from(sides.flat().filter((row) => !isHeldOut(row)));
  const responses = Float64Array.from(rows, (row) => Number(row < realCount));
  // The two sides weigh the same.
  const share = sum(responses) / rows.length;
  const weights = responses.map((isReal) => 0.5 / (isReal ? share : 1 - share));
  const lesson = { inputs: both, rows, responses, weights, classCount: 2 };
  const binnings = both.map(({ binning }) => binning);
  const scorer = new LeafMasks(trainTrees(lesson, TREES, random).models[0], binnings);

  const bins = both.map((input) => input.bins);
  const scores = sides.map((side) => [...scorer.scores(bins, side.filter(isHeldOut))]);
  const means = scores.map(mean);
  const variances = scores.map((own, side) => mean(own.map((x) => (x - means[side]) ** 2)));
  const lead = means[0] - means[1];
  const error = Math.sqrt(sum(scores.map(({ length }, side) => variances[side] / length)));
  if (!(lead > LEAST_LEAD * error && error > 0)) return undefined;
  // Linear discriminant analysis: log odds = (μ₁ − μ₀) / σ² × (score − (μ₁ + μ₀) / 2).
  const [deviation, centre] = [Math.sqrt(mean(variances)), mean(means)];
  const spread = Math.min(lead / deviation, MOST_SPREAD);
  const [slope, sure] = [spread / deviation, SURE_DEVIATIONS * spread];
  return (batch) => {
    const own = inputs.map((input) => batch.binsOf(input));
    return scorer
      .scores(own, upTo(batch.count))
      .map((score) => Math.max(Math.exp(slope * (score - centre) - sure), LEAST_CHANCE));
  };
}
