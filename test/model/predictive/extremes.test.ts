import { expect, test } from "vitest";
import type { Feature } from "../../../src/model/feature.js";
import { drawnRows } from "../../../src/model/predictive/drawn-rows.js";
import { createEnsemble } from "../../../src/model/predictive/ensemble.js";
import type { Conditional } from "../../../src/model/predictive/types.js";
import { Random } from "../../../src/model/random.js";
import type { Component } from "../../../src/model/sample.js";
import { straightWarp } from "../../../src/model/warp.js";
import {
  ALL,
  between,
  CLUSTERING,
  FEATURES,
  FITTED,
  ROWS,
  sampleOf,
  VISITS,
  X,
} from "./fixture.js";

const of = (...values: number[]): Float64Array => Float64Array.from(values);

function oneGroup(features: Feature[], component: Component, size = 50): Conditional {
  const kinds = [{ clustering: CLUSTERING, groupSizes: of(size), components: [component] }];
  return createEnsemble(features, [{ topology: CLUSTERING, kinds }]).given();
}

function realAt(origin: number, unit: number, nu = 0.7): Conditional {
  const statistics = { counts: of(50), means: of(origin + unit), scatters: of(40 * unit * unit) };
  const prior = { mu: origin, kappa: 0.5, sigmasq: unit * unit, nu };
  return oneGroup([{ name: "x", model: "nich" }], {
    model: "nich",
    featureId: 0,
    ...prior,
    ...statistics,
  });
}

test.each([
  [0, 1e-146],
  [0, 1e150],
  [1e9, 0.01],
])("a real around %f in units of %f only shifts and scales", (origin, unit) => {
  const [plain, moved] = [realAt(0, 1), realAt(origin, unit)].map((conditional) =>
    conditional.distribution(0),
  );
  expect(moved.logDensity(origin + 2 * unit) + Math.log(unit)).toBeCloseTo(plain.logDensity(2), 4);
  expect((moved.quantile(0.3) - origin) / unit).toBeCloseTo(plain.quantile(0.3), 4);
  expect((moved.mode() - origin) / unit).toBeCloseTo(plain.mode(), 3);
  expect((moved.mean() - origin) / unit).toBeCloseTo(plain.mean(), 3);
  expect(moved.variance() / unit / unit / plain.variance()).toBeCloseTo(1, 3);
  expect(moved.logDensity(-1e308)).toBeGreaterThan(-1e4);
});

test("the heaviest tails still give finite draws and moments", () => {
  const conditional = realAt(0, 1, 0.01);
  const draws = drawnRows(conditional, [0], new Random(1), 5000);
  expect(draws.every(([value]) => Number.isFinite(value))).toBe(true);
  expect(Number.isFinite(conditional.distribution(0).variance())).toBe(true);
});

test("moments ignore an empty group's wild tails, but not a rare group far away", () => {
  const counts = of(995, 5);
  const statistics = { counts, means: of(0, 100), scatters: of(995, 5) };
  const prior = { mu: 0, kappa: 1e-6, sigmasq: 1e-6, nu: 0.1 };
  const components: Component[] = [{ model: "nich", featureId: 0, ...prior, ...statistics }];
  const clustering = { alpha: 1, discount: 0 };
  const sample = { topology: clustering, kinds: [{ clustering, groupSizes: counts, components }] };
  const distribution = createEnsemble([{ name: "x", model: "nich" }], [sample])
    .given()
    .distribution(0);
  expect(distribution.quantile(0.9999)).toBeGreaterThan(1e6);
  expect(Math.abs(distribution.mean() - 0.5)).toBeLessThan(0.05);
  expect(Math.abs(distribution.variance() / 50.75 - 1)).toBeLessThan(0.1);
});

test("counts past 2³² are as good as normal", () => {
  const mean = 3e12;
  const statistics = { counts: of(1e3), sums: of(1e3 * mean), logProducts: of(0) };
  const conditional = oneGroup(
    [{ name: "n", model: "gp" }],
    { model: "gp", featureId: 0, alpha: 1, invBeta: 1 / mean, ...statistics },
    1e12,
  );
  const deviation = Math.sqrt(mean * 1.001);
  const distribution = conditional.distribution(0);
  const count = Math.round(mean + deviation);
  expect(distribution.logDensity(count)).toBeCloseTo(
    -0.5 - Math.log(deviation * Math.sqrt(2 * Math.PI)),
    5,
  );
  expect(distribution.cdf(count)).toBeCloseTo(0.841344746, 5);
  expect((distribution.quantile(0.025) - mean) / deviation).toBeCloseTo(-1.959964, 4);
  const event = between(mean + 4 * deviation, mean + 5 * deviation);
  const within = conditional.given({ events: new Map([[0, event]]) });
  const [[drawn]] = drawnRows(within, [0], new Random(1), 1);
  expect(Math.floor((drawn - mean) / deviation)).toBe(4);
});

test("a member that is the sum of two others stays finite, and is predicted by them", () => {
  const features = ["a", "b", "total"].map((name): Feature => ({ name, model: "nich" }));
  const conditional = oneGroup(features, {
    model: "niw",
    featureIds: [0, 1, 2],
    warps: features.map(() => straightWarp(0, 1)),
    mu: of(0, 0, 0),
    kappa: 1,
    sigma: of(1, 0, 1, 0, 1, 1, 1, 1, 2),
    nu: 2,
    counts: of(50),
    means: of(0, 0, 0),
    scatters: of(50, 0, 50, 0, 50, 50, 50, 50, 100),
  });
  const [on, off] = [of(1, 0.5, 1.5), of(1, 0.5, 1.6)].map((values) =>
    conditional.logProbability({ values }),
  );
  expect(on).toBeLessThan(20);
  expect(off).toBeLessThan(on - 20);
  expect(off).toBeGreaterThan(-200);
  expect(
    conditional
      .given({ values: of(1, NaN, 1.5) })
      .distribution(1)
      .quantile(0.5),
  ).toBeCloseTo(0.5, 6);
  const full = oneGroup(features, {
    model: "nich",
    featureId: 0,
    mu: 0,
    kappa: 1,
    sigmasq: 1,
    nu: 2,
    counts: of(50),
    means: of(0),
    scatters: of(50),
  });
  expect(conditional.logProbability({ values: of(1, NaN, NaN) })).toBeCloseTo(
    full.logProbability({ values: of(1, NaN, NaN) }),
    8,
  );
});

test("a sample with no rows answers from its priors", () => {
  const conditional = createEnsemble(
    FEATURES,
    FITTED.map(({ layout }) => sampleOf({ layout, entries: [] })),
  ).given();
  expect(Number.isFinite(conditional.logProbability({ values: ROWS[0] }))).toBe(true);
  expect(conditional.distribution(VISITS).mean()).toBeCloseTo(1.5 / 0.4, 9);
  expect(conditional.distribution(X).quantile(0.001)).toBeGreaterThan(-0.005);
  expect(drawnRows(conditional, ALL, new Random(1), 1)[0].every(Number.isFinite)).toBe(true);
});
