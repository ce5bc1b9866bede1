import { describe, expect, it } from "vitest";
import { createEnsemble } from "../../src/model/predictive/ensemble.js";
import { Random } from "../../src/model/random.js";
import type { AssignedSample } from "../../src/model/sample.js";
import { unwarp, warp, warpSlope } from "../../src/model/warp.js";
import { Chain } from "../../src/sampler/chain.js";
import type { Problem } from "../../src/sampler/plan.js";
import { asinhWarp, mostGaussianAsinh } from "../../src/sampler/search/warps/asinh.js";
import { profileOf } from "../../src/sampler/search/warps/profile.js";
import { finish, fitted, planOf, problemOf } from "./tables.js";

const ROWS = 300;
const REAL = { name: "x", model: "nich", step: 0.1 } as const;

/** x = 50 + 10 y + 2 ε, with `wild` in place of every so many of the x. */
function lineProblem(wild = 0, every = Infinity, seed = 1): Problem {
  const random = new Random(seed);
  const rows = Array.from({ length: ROWS }, (_, row) => {
    const y = random.normal();
    const x = Math.round(10 * (50 + 10 * y + 2 * random.normal())) / 10;
    return [(row + 1) % every === 0 ? wild : x, y];
  });
  return problemOf([REAL, { model: "nich" }], rows);
}

const logpOf = ({ features, table }: Problem, { sample }: AssignedSample) =>
  createEnsemble(features, [sample]).given().logProbabilities(table);
const cleanLogp = (result: AssignedSample) =>
  logpOf(lineProblem(0, Infinity, 2), result).reduce((a, b) => a + b) / ROWS;
/** Minus the entropy of two Gaussians, of deviations 1 and 2. */
const TRUTH = -Math.log(4 * Math.PI * Math.E);

const WILD: [wild: number, every: number][] = [
  [-9999, ROWS],
  [-9999, 10],
  [999_999, 3],
  [1e12, ROWS],
  [1e12, 10],
  [9.97e36, 100],
  [Number.MAX_VALUE, ROWS],
  [-Number.MAX_VALUE, 10],
];

describe("a real with a wild value in every so many rows", () => {
  it.each(WILD)("is fitted as well as a clean one: %d, %d", (wild, every) => {
    const problem = lineProblem(wild, every);
    const result = fitted(problem, { budget: { work: 1.5e7 } });
    expect(cleanLogp(result) - Math.log1p(-1 / every)).toBeGreaterThan(TRUTH - 0.2);
    expect(logpOf(problem, result).every(Number.isFinite)).toBe(true);
    const x = createEnsemble(problem.features, [result.sample]).given().distribution(0);
    const answers = [x.mean(), x.variance(), x.quantile(1e-4), x.quantile(1 - 1e-4)];
    expect(answers.every(Number.isFinite)).toBe(true);
  });

  it.each([1e12, Number.MAX_VALUE])("is, by classic CrossCat too: %d", (wild) => {
    const plan = { independent: true, budget: { work: 1.5e7 } };
    const [clean, spoilt] = [lineProblem(), lineProblem(wild, ROWS)].map((problem) =>
      cleanLogp(fitted(problem, plan)),
    );
    expect(spoilt).toBeGreaterThan(clean - 0.2);
  });

  it("is fitted afresh when the wild value came after its warp", () => {
    const start = fitted(lineProblem());
    const result = finish(Chain.from(lineProblem(1e30, ROWS), planOf(), start));
    expect(cleanLogp(result)).toBeGreaterThan(TRUTH - 0.2);
  });

  it.each(WILD.slice(0, 6))("has a warp that rises and inverts: %d, %d", (wild, every) => {
    const values = lineProblem(wild, every).table.columns[0] as Float64Array;
    const profile = profileOf(REAL, values);
    const shape = asinhWarp(profile, mostGaussianAsinh(profile));
    for (const part of [shape.knots, shape.values]) expect(part).toEqual(part.toSorted());
    for (const x of values) {
      expect(Math.abs(warp(shape, x))).toBeLessThan(30);
      expect(warpSlope(shape, x)).toBeGreaterThan(0);
      expect(unwarp(shape, warp(shape, x)) / x).toBeCloseTo(1, 6);
    }
  });
});

describe("a profile", () => {
  const random = new Random(3);
  const draws = (draw: () => number, length = 5000) => Float64Array.from({ length }, draw);

  it("finds wild values beyond those that it surveys", () => {
    const values = draws(() => random.normal());
    values.set([1e9, -1e6, 1e12], 4990);
    const { unit, quantiles, outlying } = profileOf({ name: "x", model: "nich" }, values);
    expect(unit).toBeCloseTo(1, 1);
    expect(Math.max(...quantiles.map(Math.abs))).toBeLessThan(5);
    expect([[...outlying.below], [...outlying.above]]).toEqual([[-1e6], [1e9, 1e12]]);
  });

  it.each([
    ["a long tail", () => Math.exp(2 * random.normal())],
    [
      "amounts beside near zeros",
      () => (random.uniform() < 0.9 ? random.uniform() : 500 + 1e4 * random.uniform()),
    ],
    ["mostly zeros", () => (random.uniform() < 0.9 ? 0 : 1000 + 1e4 * random.uniform())],
  ])("finds none in %s", (_name, draw) => {
    const { below, above } = profileOf(REAL, draws(draw)).outlying;
    expect([...below, ...above]).toEqual([]);
  });
});
