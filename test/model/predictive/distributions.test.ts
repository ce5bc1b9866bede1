import { describe, expect, test } from "vitest";
import { UNSEEN_LEVEL } from "../../../src/model/feature.js";
import { drawnRows } from "../../../src/model/predictive/drawn-rows.js";
import { createEnsemble } from "../../../src/model/predictive/ensemble.js";
import { oneOf } from "../../../src/model/predictive/evidence.js";
import { cellMasses } from "../../../src/model/predictive/mixtures/cells.js";
import { fencesOf, winsorisedMoments } from "../../../src/model/predictive/mixtures/moments.js";
import { Random } from "../../../src/model/random.js";
import {
  ALL,
  BENT,
  between,
  BOUNDED,
  COLOUR,
  facts,
  FEATURES,
  FLAG,
  PLAIN,
  SAMPLES,
  TAG,
  VISITS,
  W,
  X,
  Y,
  Z,
} from "./fixture.js";
import { integrate } from "./reference.js";

const ensemble = createEnsemble(FEATURES, SAMPLES);
const twoRanges = [
  { low: 0.2, high: 1 },
  { low: 3, high: 6 },
];

/** With the accuracy of a cdf, in decimals: ranges on a block's other members are integrated. */
const CASES = [
  ["nothing", {}, 8],
  ["values", { [FLAG]: 1, [W]: 2.5 }, 8],
  [
    "ranges",
    {
      [PLAIN]: twoRanges,
      [BENT]: between(40, 90),
      [VISITS]: between(5, 30),
      [TAG]: oneOf([1, UNSEEN_LEVEL]),
    },
    8,
  ],
  ["a range in a block", { [Y]: between(-1, 1), [W]: 1 }, 3],
  ["two ranges in a block", { [Y]: between(-3, -1), [X]: between(1.5, 3) }, 3],
] as const;

describe.each(CASES)("given %s", (_, byFeature, decimals) => {
  const conditional = ensemble.given(facts(byFeature));
  const atMost = (id: number, value: number): number =>
    Math.exp(conditional.logProbability(facts({ [id]: between(-Infinity, value) })));
  const random = new Random(3);
  const draws = drawnRows(conditional, ALL, random, 4000);
  const expectFrequency = (holds: (row: Float64Array) => boolean, chance: number): void => {
    const error = Math.sqrt(Math.max(chance * (1 - chance), 1e-9) / draws.length);
    expect(Math.abs(draws.filter(holds).length / draws.length - chance)).toBeLessThan(4.5 * error);
  };

  test.each([PLAIN, BOUNDED, BENT, X, Y, Z])(
    "real %i has quantiles that agree with events and draws",
    (id) => {
      const distribution = conditional.distribution(id);
      for (const share of [0.01, 0.5, 0.9]) {
        const value = distribution.quantile(share);
        expect(distribution.cdf(value)).toBeCloseTo(share, 8);
        expect(atMost(id, value)).toBeCloseTo(share, decimals);
        expectFrequency((row) => row[id] <= value, share);
      }
    },
  );

  test("a count has the quantiles, mode and moments of its probabilities", () => {
    const distribution = conditional.distribution(VISITS);
    const chances = Array.from({ length: 130 }, (_, count) =>
      Math.exp(distribution.logDensity(count)),
    );
    const expectation = (of: (count: number) => number): number =>
      chances.reduce((total, p, count) => total + p * of(count), 0);
    const median = distribution.quantile(0.5);
    expect(expectation((count) => +(count < median))).toBeLessThan(0.5);
    expect(distribution.cdf(median)).toBeGreaterThanOrEqual(0.5);
    expect(distribution.cdf(median)).toBeCloseTo(
      expectation((count) => +(count <= median)),
      8,
    );
    expect(distribution.mode()).toBe(chances.indexOf(Math.max(...chances)));
    expect(distribution.mean()).toBeCloseTo(
      expectation((count) => count),
      6,
    );
    expect(distribution.variance()).toBeCloseTo(
      expectation((count) => (count - distribution.mean()) ** 2),
      5,
    );
    expectFrequency((row) => row[VISITS] <= median, distribution.cdf(median));
  });

  test("levels have the probabilities of their scores and draws", () => {
    const { probabilities } = conditional.distribution(TAG);
    [0, 1, 2, UNSEEN_LEVEL].forEach((code, at) => {
      expect(probabilities![at]).toBeCloseTo(
        Math.exp(conditional.logProbability(facts({ [TAG]: code }))),
        9,
      );
      expectFrequency((row) => row[TAG] === code, probabilities![at]);
    });
  });

  test("draws are joint", () => {
    const joint = conditional.logProbability(
      facts({ [COLOUR]: 1, [Z]: between(1, Infinity), [Y]: between(-2, 0.5) }),
    );
    expectFrequency(
      (row) => row[COLOUR] === 1 && row[Z] > 1 && row[Y] > -2 && row[Y] < 0.5,
      Math.exp(joint),
    );
  });
});

describe.each([PLAIN, BOUNDED, BENT, X])("real %i", (id) => {
  const conditional = ensemble.given(facts({ [FLAG]: 0 }));
  const distribution = conditional.distribution(id);
  const [low, high] = [1e-4, 1 - 1e-4].map((share) => distribution.quantile(share));
  const density = (x: number): number => Math.exp(distribution.logDensity(x));

  test("has the moments of its density with the tails moved in", () => {
    const fences = fencesOf(distribution, { low: Infinity, high: -Infinity });
    const ends = (of: (x: number) => number): number =>
      distribution.cdf(fences.low) * of(fences.low) +
      (1 - distribution.cdf(fences.high)) * of(fences.high);
    const expectation = (of: (x: number) => number): number =>
      integrate((x) => of(x) * density(x), fences.low, fences.high, 300) + ends(of);
    const { mean, variance } = winsorisedMoments(distribution, fences);
    expect(mean).toBeCloseTo(
      expectation((x) => x),
      3,
    );
    expect(variance / expectation((x) => (x - mean) ** 2)).toBeCloseTo(1, 3);
  });

  test("has its mode where the density is highest", () => {
    const grid = Array.from({ length: 199 }, (_, i) =>
      density(distribution.quantile((i + 1) / 200)),
    );
    expect(density(distribution.mode())).toBeGreaterThanOrEqual(Math.max(...grid) * (1 - 1e-9));
  });

  test("is overlaid finely enough for total variation", () => {
    const other = ensemble.given(facts({ [TAG]: 1, [COLOUR]: 1 })).distribution(id);
    const [first, second] = cellMasses([distribution, other]);
    const expected =
      integrate((x) => Math.abs(density(x) - Math.exp(other.logDensity(x))), low, high, 300) / 2;
    const found = first.reduce((total, mass, cell) => total + Math.abs(mass - second[cell]) / 2, 0);
    expect(Math.abs(found - expected)).toBeLessThan(0.01);
  });
});

test("a distribution keeps its answers after others have taken its place in the kernels' memory", () => {
  const first = ensemble.given().distribution(BENT);
  const before = first.cdf(2);
  const other = ensemble.given(facts({ [FLAG]: 1 }));
  for (let turn = 0; turn < 3000; turn++) other.distribution(PLAIN).cdf(0);
  expect(first.cdf(2)).toBe(before);
});

test("a draw does not depend on how many follow it", () => {
  const conditional = createEnsemble(FEATURES, SAMPLES).given(facts({ [X]: between(1, 3) }));
  const [few, many] = [3, 2100].map((count) => drawnRows(conditional, ALL, new Random(6), count));
  expect(few).toEqual(many.slice(0, 3));
  expect(new Set(many.map((row) => row[PLAIN])).size).toBe(many.length);
});
