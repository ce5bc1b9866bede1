import { describe, expect, test } from "vitest";
import { UNSEEN_LEVEL } from "../../../src/model/feature.js";
import { createEnsemble } from "../../../src/model/predictive/ensemble.js";
import { oneOf } from "../../../src/model/predictive/evidence.js";
import { Random } from "../../../src/model/random.js";
import { logSumExp } from "../../../src/model/special.js";
import {
  ALL,
  BENT,
  between,
  BOUNDED,
  COLOUR,
  drawRow,
  facts,
  FEATURES,
  FITTED,
  FLAG,
  PLAIN,
  sampleOf,
  SAMPLES,
  tableOf,
  TAG,
  VISITS,
  W,
  X,
  Y,
  Z,
} from "./fixture.js";
import { integrate, logJoints, logProbabilityIn } from "./reference.js";

const ensemble = createEnsemble(FEATURES, SAMPLES);
const prior = ensemble.given();
const random = new Random(5);
const rows = Array.from({ length: 70 }, (_, row) =>
  drawRow(random, row % 3, [1, 0.8, 0.4, 0.1][row % 4]),
);
const probability = (byFeature: Parameters<typeof facts>[0]): number =>
  Math.exp(prior.logProbability(facts(byFeature)));

describe("values", () => {
  test("score as ratios of marginal likelihoods do, one by one and in batches", () => {
    const table = tableOf(rows);
    const batched = prior.logProbabilities(table);
    const conditionals = [...ensemble.givenEach(table)];
    rows.forEach((values, row) => {
      const expected = logProbabilityIn(FITTED, values);
      expect(batched[row]).toBeCloseTo(expected, 7);
      expect(prior.logProbability({ values })).toBeCloseTo(expected, 7);
      expect(conditionals[row].logEvidence).toBeCloseTo(expected, 7);
    });
  });

  test("weigh samples and groups by Bayes' rule", () => {
    const values = rows[2];
    const conditional = ensemble.given({ values });
    const share =
      Math.exp(logProbabilityIn([FITTED[1]], values) - logProbabilityIn(FITTED, values)) / 2;
    expect(conditional.sampleWeights[1]).toBeCloseTo(share, 8);
    expect(ensemble.select([1]).given({ values }).logEvidence).toBeCloseTo(
      logProbabilityIn([FITTED[1]], values),
      7,
    );
    const joints = logJoints(FITTED[0], 1, values);
    conditional.groupProbabilities(0, 1).forEach((found, group) => {
      expect(found).toBeCloseTo(Math.exp(joints[group] - logSumExp(joints)), 8);
    });
  });

  test("of an unseen level take the rest of a dpd's mass", () => {
    expect(
      [0, 1, 2, UNSEEN_LEVEL].reduce((total, code) => total + probability({ [TAG]: code }), 0),
    ).toBeCloseTo(1, 12);
  });

  test("beyond a bound score very low, falling with distance, and condition as the bound does", () => {
    for (const id of [BOUNDED, BENT, X]) {
      const [at, near, far] = [0, -0.1, -1e6].map((value) =>
        ensemble.given(facts({ [id]: value })),
      );
      expect(near.logEvidence).toBeLessThan(at.logEvidence - 25);
      expect(far.logEvidence).toBeLessThan(near.logEvidence);
      expect(far.logEvidence).toBeGreaterThan(-200);
      expect(far.logProbability(facts({ [FLAG]: 1 }))).toBeCloseTo(
        at.logProbability(facts({ [FLAG]: 1 })),
        9,
      );
      expect(prior.logProbabilities(tableOf([facts({ [id]: -1e6 }).values]))[0]).toBeCloseTo(
        far.logEvidence,
        9,
      );
    }
  });

  test("scaled by their groups' peaks stay below 1, and reach it where the groups agree", () => {
    const scores = prior.logProbabilities(tableOf(rows), { scaled: true });
    expect(Math.max(...scores)).toBeLessThan(1e-12);
    const empty = createEnsemble(FEATURES, [sampleOf({ ...FITTED[0], entries: [] })]).given();
    const peak = facts({ [FLAG]: 1, [TAG]: 0, [VISITS]: 1, [PLAIN]: 1, [W]: 3, [Y]: 3 }).values;
    expect(empty.logProbabilities(tableOf([peak]), { scaled: true })[0]).toBeCloseTo(0, 9);
  });
});

describe("events", () => {
  const context = { [COLOUR]: 1, [W]: 2.2 };

  test.each([
    [PLAIN, -Infinity, 2.5],
    [PLAIN, 3, 3.0001],
    [PLAIN, 300, 400],
    [BOUNDED, 4, 10],
    [BENT, 0.5, 4],
    [X, 1.5, Infinity],
    [Y, -1, 0],
  ])("on feature %i from %f to %f have the integral of the density", (id, low, high) => {
    const expected = integrate((x) => probability({ ...context, [id]: x }), low, high, 400);
    expect(probability({ ...context, [id]: between(low, high) }) / expected).toBeCloseTo(1, 4);
  });

  test.each([PLAIN, BOUNDED, BENT, X, Z])("that cover feature %i are certain", (id) => {
    expect(probability({ [id]: between(-Infinity, Infinity) })).toBeCloseTo(1, 10);
  });

  test("on counts and codes have the sum of the probabilities", () => {
    const sumOver = (id: number, values: number[]): number =>
      values.reduce((total, value) => total + probability({ ...context, [id]: value }), 0);
    const counts = Array.from({ length: 400 }, (_, count) => count);
    expect(probability({ ...context, [VISITS]: between(2.5, 11) })).toBeCloseTo(
      sumOver(VISITS, counts.slice(3, 12)),
      12,
    );
    expect(
      probability({ ...context, [VISITS]: between(90, Infinity) }) /
        sumOver(VISITS, counts.slice(90)),
    ).toBeCloseTo(1, 9);
    expect(probability({ ...context, [TAG]: oneOf([UNSEEN_LEVEL, 1, 1]) })).toBeCloseTo(
      sumOver(TAG, [1, UNSEEN_LEVEL]),
      12,
    );
  });

  test("on several members of a block are within 0.1% of nested quadrature", () => {
    const pair = integrate((w) => probability({ [W]: w, [Y]: between(-1.5, Infinity) }), 1, 4, 40);
    expect(probability({ [W]: between(1, 4), [Y]: between(-1.5, Infinity) }) / pair).toBeCloseTo(
      1,
      3,
    );
    const others = { [W]: between(1, 4), [Y]: between(-2.5, Infinity) };
    const triple = integrate((z) => probability({ ...others, [Z]: z }), 0.5, 1.5, 6);
    expect(Math.abs(probability({ ...others, [Z]: between(0.5, 1.5) }) / triple - 1)).toBeLessThan(
      1e-3,
    );
  });
});

describe("conditions", () => {
  const condition = facts({ [FLAG]: 0, [X]: 1.4, [Y]: between(-3, 0), [VISITS]: between(2, 20) });
  const conditional = ensemble.given(condition);

  test("obey the chain rule, in batches too", () => {
    const outcomes = rows
      .slice(0, 40)
      .map((row) => row.map((value, id) => (id === X ? NaN : value)));
    const batched = conditional.logProbabilities(tableOf(outcomes));
    expect(batched.filter(Number.isFinite).length).toBeGreaterThan(10);
    outcomes.forEach((values, row) => {
      const expected =
        ensemble.given({ values }).given(condition).logEvidence - conditional.logEvidence;
      expect(conditional.logProbability({ values })).toBeCloseTo(expected, 8);
      expect(batched[row]).toBeCloseTo(expected, 8);
    });
  });

  test("may be alternatives", () => {
    const either = [facts({ [FLAG]: 0 }), facts({ [FLAG]: 1, [PLAIN]: between(2, 9) })];
    const evidence =
      probability({ [FLAG]: 0 }) + probability({ [FLAG]: 1, [PLAIN]: between(2, 9) });
    const joint =
      probability({ [FLAG]: 0, [TAG]: 1 }) +
      probability({ [FLAG]: 1, [PLAIN]: between(2, 9), [TAG]: 1 });
    expect(ensemble.given(either).distribution(TAG).probabilities![1]).toBeCloseTo(
      joint / evidence,
      9,
    );
  });

  test("that cannot hold say so", () => {
    const impossible = ensemble.given(facts({ [BOUNDED]: between(11, 12) }));
    expect(impossible.logEvidence).toBe(-Infinity);
    expect(() => impossible.draws(ALL, new Random(1), 1)).toThrow(/cannot all hold/);
    expect(() => conditional.distribution(X)).toThrow(/"x" is given a value/);
  });
});
