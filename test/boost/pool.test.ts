import { describe, expect, it } from "vitest";
import {
  type NumberCase,
  rankedScore,
  sharpeningOf,
  squaredError,
  weightByLikelihood,
  weightByLoss,
} from "../../src/boost/blend-weights.js";
import { KNOT_LEVELS, KnotLaw } from "../../src/boost/knot-law.js";
import { PooledDistribution, pooledProbabilities } from "../../src/boost/pool.js";
import { mean, sum, upTo } from "../../src/common/numbers.js";
import type { Distribution } from "../../src/model/predictive/types.js";
import { Random } from "../../src/model/random.js";

const ANYWHERE = { low: -1e9, high: 1e9 };
const logit = (p: number): number => Math.log(p / (1 - p));

function logistic(centre: number): Distribution {
  const cdf = (x: number): number => 1 / (1 + Math.exp(centre - x));
  return {
    cdf,
    logDensity: (x) => Math.log(cdf(x) * cdf(2 * centre - x)),
    quantile: (p) => centre + logit(p),
    mode: () => centre,
    mean: () => centre,
    variance: () => Math.PI ** 2 / 3,
  };
}

const GEOMETRIC: Distribution = {
  isWhole: true,
  cdf: (k) => (k < 0 ? 0 : 1 - 0.7 ** (Math.floor(k) + 1)),
  logDensity: (k) => Math.log(0.3 * 0.7 ** k),
  quantile: (p) => Math.max(Math.ceil(Math.log(1 - p) / Math.log(0.7)) - 1, 0),
  mode: () => 0,
  mean: () => 7 / 3,
  variance: () => 70 / 9,
};

const knotsOf = (centre: number): Float64Array =>
  Float64Array.from(KNOT_LEVELS, (p) => centre + logit(Math.min(Math.max(p, 1e-3), 1 - 1e-3)));
const lawAbout = (centre: number): KnotLaw => new KnotLaw(knotsOf(centre), ANYWHERE, 0);

describe.each([0.8, 1, 1.4])("a pool with a sharpening of %f", (sharpening) => {
  const shares = { featureId: 0, weight: 0.6, meanWeight: 0.6, sharpening };

  it("has a density whose integral is its cdf, which its quantiles invert", () => {
    const pool = new PooledDistribution(logistic(0), {
      ...shares,
      laws: [lawAbout(2), lawAbout(5)],
    });
    const points = upTo(6000).map((at) => -20 + (at + 0.5) / 120);
    const masses = points.map((x) => Math.exp(pool.logDensity(x)) / 120);
    for (const end of [-2, 1, 4, 30])
      expect(sum(masses.filter((_, at) => points[at] < end))).toBeCloseTo(pool.cdf(end), 2);
    for (const p of [0.001, 0.05, 0.5, 0.95])
      expect(pool.cdf(pool.quantile(p)) / p).toBeCloseTo(1, 3);
    if (sharpening !== 1) return;
    expect(pool.mean()).toBeCloseTo(sum(masses.map((mass, at) => mass * points[at])), 1);
    expect(pool.variance()).toBeCloseTo(
      sum(masses.map((mass, at) => mass * (points[at] - pool.mean()) ** 2)),
      1,
    );
    expect(Math.abs(pool.mode() - points[masses.indexOf(Math.max(...masses))])).toBeLessThan(1.5);
  });

  it("keeps a count whole and within its bounds", () => {
    const laws = [new KnotLaw(knotsOf(1), { low: 0, high: 4 }, 1)];
    const pool = new PooledDistribution(GEOMETRIC, { ...shares, laws });
    const masses = upTo(60).map((count) => Math.exp(pool.logDensity(count)));
    expect(pool.cdf(-1)).toBe(0);
    for (const end of [0, 1, 4, 59])
      expect(sum(masses.slice(0, end + 1))).toBeCloseTo(pool.cdf(end), 3);
    for (const p of [0.01, 0.5, 0.9, 0.99])
      expect(pool.quantile(p)).toBe(upTo(60).find((count) => pool.cdf(count) >= p));
  });
});

it.each([0, 100])("has no mean beyond the bound %i, where the trees put every value", (bound) => {
  const laws = [new KnotLaw(knotsOf(bound ? 150 : -50), { low: 0, high: 100 }, 1)];
  const opinion = { featureId: 0, laws, weight: 0.98, meanWeight: 0.98, sharpening: 1 };
  expect(new PooledDistribution(logistic(bound), opinion).mean()).toBeCloseTo(bound, 12);
});

it("shares a class among its values as the mixture does, and keeps out what that rules out", () => {
  const marks = upTo(4).map((value) => ({ featureId: 3, value }));
  const opinion = { cells: [marks[1], marks[0]], probabilities: [0.5, 0.2, 0.3], weight: 0.5 };
  const pooled = pooledProbabilities(marks, [0, 0.2, 0.2, 0.6], opinion);
  const byTrees = [0, 5 / 8, 3 / 32, 9 / 32];
  [0, 0.2, 0.2, 0.6].forEach((p, at) => expect(pooled[at]).toBeCloseTo((p + byTrees[at]) / 2, 12));
});

describe("where the truth is the trees' three times in ten, and else the mixture's", () => {
  const random = new Random(1);
  const cases = upTo(2500).map((): NumberCase & { mixture: number } => {
    const centre = 4 * random.normal();
    const truth = (random.uniform() < 0.3 ? centre : 0) + logit(random.uniform());
    const draws = Float64Array.from(upTo(12), () => logit(random.uniform()));
    return {
      weight: 1,
      truth,
      law: lawAbout(centre),
      draws,
      mixture: Math.exp(logistic(0).logDensity(truth)),
    };
  });

  it("every score finds that weight", () => {
    const likelihoods = cases.map(({ law, truth, mixture }) => ({
      weight: 1,
      trees: law.density(truth),
      mixture,
    }));
    for (const weight of [
      weightByLikelihood(likelihoods),
      weightByLoss(cases, rankedScore, 0.5),
      weightByLoss(cases, squaredError, 0.5),
    ])
      expect(Math.abs(weight - 0.3)).toBeLessThan(0.04);
  });

  it("few cases leave the weight near the one before", () => {
    expect(weightByLoss([], rankedScore, 0.7)).toBe(0.7);
    expect(Math.abs(weightByLoss(cases.slice(0, 2), rankedScore, 0.7) - 0.7)).toBeLessThan(0.15);
  });
});

it("sharpens a pool of two calibrated forecasts until its 90% interval covers 90%", () => {
  const random = new Random(2);
  const cases = upTo(1500).map(() => {
    // Each forecast is off by an error of its own, about which it is right to be unsure.
    const centres = [0, 1].map(() => logit(random.uniform()));
    const draws = Float64Array.from(upTo(32), () => centres[1] + logit(random.uniform()));
    return { weight: 1, truth: 0, law: lawAbout(centres[0]), draws, mixture: logistic(centres[1]) };
  });
  const coverage = (sharpening: number): number =>
    mean(
      cases.map(({ law, mixture }) => {
        const opinion = { featureId: 0, laws: [law], weight: 0.5, meanWeight: 0.5, sharpening };
        return Number(Math.abs(new PooledDistribution(mixture, opinion).cdf(0) - 0.5) < 0.45);
      }),
    );
  expect(coverage(1)).toBeGreaterThan(0.96);
  expect(Math.abs(coverage(sharpeningOf(cases, 0.5, 0, random)) - 0.9)).toBeLessThan(0.025);
});
