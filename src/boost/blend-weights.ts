// How far to trust the trees beside the mixture. Each weight w is that of the linear pool
// w × trees + (1 − w) × mixture which does best on rows that neither has seen.
import { mean, sum } from "../common/numbers.js";
import type { Random } from "../model/random.js";
import type { KnotLaw } from "./knot-law.js";

/** The mixture keeps the rest, so that nothing is impossible that it allows. */
const MOST_WEIGHT = 0.98;
/** An uncertain weight is drawn toward the one before it, which has this variance. */
const PRIOR_VARIANCE = 0.2 ** 2;
/** One case alone leaves a weight at least this uncertain. */
const LEAST_CASE_VARIANCE = 0.2;
/**
 * Held-out rows understate the trees, of which only one fold answers, and overstate the mixture, whose
 * groups were formed with those rows present. On the test rows of eight tables, that is worth about
 * these shares of the mixture's loss; for classes, this share of its weight.
 */
const OPTIMISM = { rankedScore: 0.05, squaredError: 0.15, classWeight: 0.55 };
/** A number's weight for new rows, before its own held-out rows are seen. */
const USUAL_WEIGHT = 0.55;
/** No sharpening counts as this many rows. */
const PRIOR_ROWS = 15;
const [LEAST_SHARPENING, MOST_SHARPENING] = [0.7, 1.8];

/** The probability of a held-out cell's class, by each. */
export interface Likelihoods {
  weight: number;
  trees: number;
  mixture: number;
}

/** A held-out number, its law by the trees, and draws of it from the mixture. */
export interface NumberCase {
  weight: number;
  truth: number;
  law: KnotLaw;
  draws: Float64Array;
}

/** By expectation-maximisation, under a Beta(2, 2) prior. */
export function weightByLikelihood(cases: readonly Likelihoods[]): number {
  let share = 0.5;
  for (let step = 0; step < 100; step++) {
    let [credit, total] = [1, 2];
    for (const { weight, trees, mixture } of cases) {
      credit += (weight * share * trees) / (share * trees + (1 - share) * mixture) || 0;
      total += weight;
    }
    share = credit / total;
  }
  return share;
}

/** A case's loss at the weight w is `curvature` w² − 2 `slope` w + `byMixture`. */
type Parabola = Record<"curvature" | "slope" | "byMixture", number>;

/** The weight of the least total loss, were the mixture's greater by the share `optimism`. */
export function weightByLoss(
  cases: readonly NumberCase[],
  loss: (each: NumberCase) => Parabola,
  prior: number,
  optimism = 0,
): number {
  const terms = cases.map((each) => {
    const { curvature, slope, byMixture } = loss(each);
    return [each.weight * (slope + (optimism * byMixture) / 2), each.weight * curvature];
  });
  const [slope, curvature] = terms.reduce((sum, own) => [sum[0] + own[0], sum[1] + own[1]], [0, 0]);
  if (!(curvature > 0 && Number.isFinite(slope / curvature))) return prior;
  const estimate = slope / curvature;
  // The sandwich variance, which very few cases would understate.
  const variance =
    sum(terms.map((own) => ((own[0] - estimate * own[1]) / curvature) ** 2)) +
    LEAST_CASE_VARIANCE / terms.length;
  const best = prior + ((estimate - prior) * PRIOR_VARIANCE) / (PRIOR_VARIANCE + variance);
  return Math.min(Math.max(best, 0), 1);
}

function meanDistance(first: ArrayLike<number>, second: ArrayLike<number>): number {
  let total = 0;
  for (let i = 0; i < first.length; i++)
    for (let j = 0; j < second.length; j++) total += Math.abs(first[i] - second[j]);
  return total / first.length / second.length;
}

/** The continuous ranked probability score, E|X − y| − ½ E|X − X′| (Gneiting and Raftery, 2007). */
export function rankedScore({ truth, law, draws }: NumberCase): Parabola {
  const count = draws.length;
  const points = draws.map((_, at) => law.quantile((at + 0.5) / count));
  const [between, ofTrees] = [meanDistance(draws, points), meanDistance(points, points)];
  const ofMixture = (meanDistance(draws, draws) * count) / (count - 1);
  const byMixture = meanDistance(draws, [truth]) - ofMixture / 2;
  const byTrees = meanDistance(points, [truth]) - ofTrees / 2;
  const curvature = between - ofMixture / 2 - ofTrees / 2;
  return { curvature, slope: (byMixture - byTrees + curvature) / 2, byMixture };
}

/** That of the mean. The noise in the mean of the draws is not held against the mixture. */
export function squaredError({ truth, law, draws }: NumberCase): Parabola {
  const count = draws.length;
  const centre = draws.reduce((sum, draw) => sum + draw / count, 0);
  const noise = draws.reduce((sum, draw) => sum + (draw - centre) ** 2, 0) / count / (count - 1);
  const [gap, error] = [law.moment(1) - centre, truth - centre];
  const [curvature, slope] = [gap * gap - noise, gap * error - noise];
  return { curvature, slope, byMixture: error * error - noise };
}

/** A number's weights for new rows: of its distribution, and of its mean. */
export function numberWeights(
  cases: readonly NumberCase[],
): Record<"weight" | "meanWeight", number> {
  // Not by likelihood, which rewards the mixture's spikes on repeated values far more than errors do.
  const weight = weightByLoss(cases, rankedScore, USUAL_WEIGHT, OPTIMISM.rankedScore);
  // Trees are fitted to the mean, and have more of an edge there.
  const prior = weight + 0.3 * (1 - weight);
  const meanWeight = weightByLoss(cases, squaredError, prior, OPTIMISM.squaredError);
  return { weight: Math.min(weight, MOST_WEIGHT), meanWeight: Math.min(meanWeight, MOST_WEIGHT) };
}

/** The classes' weight for new rows. One near 0 stays there. */
export function classWeight(cases: readonly Likelihoods[]): number {
  const weight = weightByLikelihood(cases);
  return Math.min(
    weight + OPTIMISM.classWeight * (1 - weight) * Math.min(4 * weight, 1),
    MOST_WEIGHT,
  );
}

/** How far out the values lie that decide a 90% interval: the mean |log odds| of the cdf, over the outer cases. */
function outerLogOdds(shares: readonly number[]): number {
  const sizes = shares.map((share) => Math.min(Math.abs(Math.log(share / (1 - share))), 6));
  sizes.sort((a, b) => a - b);
  return mean(sizes.slice(Math.floor(0.75 * sizes.length), Math.ceil(0.97 * sizes.length)));
}

/**
 * A pool of two calibrated distributions is too wide (Gneiting and Ranjan, 2013). This is the factor on
 * the log odds of its cdf that mends it. The trees alone are calibrated on all the rows, so comparing
 * the pool with them on the same few cases cancels most of the chance in those.
 */
export function sharpeningOf(
  cases: readonly NumberCase[],
  weight: number,
  step: number,
  random: Random,
): number {
  const shares = cases.map(({ truth, law, draws }) => {
    const value = truth + step * (random.uniform() - 0.5);
    // A count's draws are whole, and stand for their step as the value does.
    const below = draws.filter((draw) => (draw === truth ? random.uniform() < 0.5 : draw < value));
    const [trees, mixture] = [law.cdf(value), (below.length + 0.5) / (draws.length + 1)];
    return { trees, pool: Math.min(weight * trees + (1 - weight) * mixture, 1) };
  });
  const ratio =
    outerLogOdds(shares.map(({ trees }) => trees)) / outerLogOdds(shares.map(({ pool }) => pool));
  const factor = (ratio || 1) ** (cases.length / (cases.length + PRIOR_ROWS));
  return Math.min(Math.max(factor, LEAST_SHARPENING), MOST_SHARPENING);
}
