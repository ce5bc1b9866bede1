import { describe, expect, it } from "vitest";
import type { Conditions } from "../../../src/preql/conditions.js";
import { mean, sum, variance } from "../built-model.js";
import { buildShop, shopRows } from "../shop.js";

const { model } = await buildShop();
const DRAWS = 6000;
const range = (count: number, at: (index: number) => number) =>
  Array.from({ length: count }, (_, index) => at(index));
const densities = (column: string, values: unknown[], given: Conditions = {}) =>
  model
    .logp(
      values.map((value) => ({ [column]: value })),
      { given },
    )
    .map(({ logp }) => Math.exp(logp));
const draws = (column: string, given: Conditions = {}) =>
  model.simulate([column], { given, count: DRAWS, seed: 3 }).map((row) => row[column]);

function expectShare(hits: boolean[], probability: number) {
  const spread = Math.sqrt((probability * (1 - probability)) / hits.length);
  expect(Math.abs(mean(hits.map(Number)) - probability)).toBeLessThan(4 * spread + 1e-9);
}

describe("the chain rule", () => {
  it.each([1, 2, 6])("holds through every column of row %i", (at) => {
    const cells = Object.entries(shopRows()[at]).slice(2);
    const terms = cells.map(([column, value], before) =>
      model.logp({ [column]: value }, { given: Object.fromEntries(cells.slice(0, before)) }),
    );
    expect(sum(terms)).toBeCloseTo(model.logp(Object.fromEntries(cells)), 3);
  });

  it("holds for ranges and sets", () => {
    const first = { tip: { lt: 8 }, grade: { gte: "fair" }, length: { gt: 9 } };
    const second = { tier: ["basic", "x|y"], wait: null, items: { lte: 3 } };
    const product = model.probability(first) * model.probability(second, { given: first });
    expect(model.probability({ ...first, ...second })).toBeCloseTo(product, 6);
  });
});

describe("probabilities sum and densities integrate to 1", () => {
  const given = { mass: 40 };
  it.each<[string, unknown[]]>([
    ["member", ["Yes", "No"]],
    ["town", ["Oslo", "Lima", "Pune", "Kobe", "Atlantis"]],
    ["grade", ["poor", "fair", "good", "great"]],
    ["coupon", ["spring", "autumn", null]],
    ["extras", ["", "wrap", "card", "wrap card"]],
    ["items", range(200, (count) => count)],
  ])("%s", (column, values) => {
    expect(sum(densities(column, values, given))).toBeCloseTo(1, 5);
  });

  it.each<[string, number, number, unknown[]]>([
    ["length", 0, 150, []],
    ["price", -0.005, 900, []],
    ["rating", -0.5, 9.5, []],
    ["tip", -0.05, 100, [0]],
    ["wait", -60, 140, [null]],
    // The ten ages of 61 stand so far from the others that they are modelled as a code.
    ["age", -0.5, 200, ["refused", 61]],
  ])("%s", (column, low, high, atoms) => {
    const width = (high - low) / 9000;
    const curve = densities(
      column,
      range(9000, (at) => low + (at + 0.5) * width),
      given,
    );
    expect(width * sum(curve) + sum(densities(column, atoms, given))).toBeCloseTo(1, 2);
  });

  it.each(["grade", "town", "items", "price", "rating", "tip", "wait", "age", "shipped"])(
    "the distribution of %s",
    (column) => {
      const total = sum(
        model.distribution(column, { given, bins: 20 }).map(({ probability }) => probability),
      );
      expect(total).toBeGreaterThan(0.9945);
      expect(total).toBeLessThan(1 + 1e-6);
    },
  );
});

describe("simulate", () => {
  it("matches logp on categories, jointly", () => {
    const given = { price: { gt: 5 } };
    const rows = model.simulate(["member", "coupon"], { given, count: DRAWS });
    for (const member of ["Yes", "No"]) {
      for (const coupon of ["spring", "autumn", null]) {
        const hits = rows.map((row) => row.member === member && row.coupon === coupon);
        expectShare(hits, Math.exp(model.logp({ member, coupon }, { given })));
      }
    }
  });

  it.each<[string, Conditions[string], (value: never) => boolean]>([
    ["price", { lte: 4.2 }, (price: number) => price <= 4.2],
    ["length", { gt: 11 }, (length: number) => length > 11],
    ["mass", [30, 30.5], (mass: number) => mass === 30 || mass === 30.5],
    ["rating", 0, (rating: number) => rating === 0],
    ["rebate", { gte: "5%" }, (rebate: number) => rebate >= 0.05],
    ["tip", { lt: 9 }, (tip: number) => tip < 9],
    ["wait", { gt: 18 }, (wait: number | null) => wait !== null && wait > 18],
    ["age", ["refused", 25], (age: unknown) => age === "refused" || age === 25],
    ["grade", { gt: "fair" }, (grade: string) => grade === "good" || grade === "great"],
    ["items", { gte: 3 }, (items: number) => items >= 3],
    ["extras", null, (extras: string) => extras === ""],
  ])("matches probability on %s", (column, condition, holds) => {
    const given = { tier: "x|y" };
    const probability = model.probability({ [column]: condition }, { given });
    expect(probability).toBeGreaterThan(0.02);
    expectShare(
      draws(column, given).map((value) => holds(value as never)),
      probability,
    );
  });

  it("matches probability on two ranges within a block", () => {
    const rows = model.simulate(["length", "mass"], { count: DRAWS, sample: [0] });
    const hits = rows.map(({ length, mass }) => Number(length) > 10 && Number(mass) <= 32);
    expectShare(
      hits,
      model.probability({ length: { gt: 10 }, mass: { lte: 32 } }, { sample: [0] }),
    );
  });

  it("matches probability on a date that follows a given one", () => {
    const given = { placed: "2021-03-10T12:00" };
    const limit = "2021-03-10T17:00";
    const soon = model.probability({ shipped: { lte: limit } }, { given });
    expect(soon + model.probability({ shipped: { gt: limit } }, { given })).toBeCloseTo(1, 6);
    expectShare(
      draws("shipped", given).map((date) => Date.parse(String(date)) <= Date.parse(limit)),
      soon,
    );
  });

  it("keeps to bounds, steps and the order of dates", () => {
    for (const { price, rating, placed, shipped } of model.simulate({ count: 500 })) {
      expect(String(price)).toMatch(/^\d+(\.\d\d?)?$/);
      expect(String(rating)).toMatch(/^\d$/);
      expect(Date.parse(String(shipped))).toBeGreaterThanOrEqual(Date.parse(String(placed)));
    }
  });

  it("depends on the seed alone", () => {
    expect(model.simulate({ seed: 5 })).toEqual(model.simulate({ seed: 5 }));
    expect(model.simulate({ seed: 5 })).not.toEqual(model.simulate({ seed: 6 }));
  });
});

describe("predict", () => {
  it.each<[string, unknown[]]>([
    ["tier", ["basic", "gold", "x|y"]],
    ["grade", ["poor", "fair", "good", "great"]],
    ["items", range(40, (count) => count)],
    ["rating", range(10, (rating) => rating)],
    ["mass", range(300, (steps) => steps / 2)],
    ["price", range(12_000, (cents) => cents / 100)],
  ])("by mode is the argmax of logp for %s", (column, values) => {
    for (const given of [{}, { member: "Yes", length: 28 }]) {
      const scores = densities(column, values, given);
      const { value } = model.predict(column, { given, estimate: "mode" });
      expect(scores[values.indexOf(value)] / Math.max(...scores)).toBeCloseTo(1, 5);
    }
  });

  it.each(["items", "price", "length", "rating", "tip"])(
    "gives the quantiles of the draws of %s",
    (column) => {
      const given = { tier: "x|y" };
      const { low, value, high } = model.predict(column, { given });
      for (const [limit, share] of [
        [low, 0.05],
        [value, 0.5],
        [high, 0.95],
      ] as [number, number][]) {
        expect(model.probability({ [column]: { lt: limit } }, { given })).toBeLessThan(
          share + 1e-5,
        );
        expect(model.probability({ [column]: { lte: limit } }, { given })).toBeGreaterThan(
          share - 1e-5,
        );
      }
    },
  );

  it("gives a bimodal target a wide interval", () => {
    const { low, high } = model.predict("length");
    expect(low).toBeLessThan(10);
    expect(high).toBeGreaterThan(30);
    const known = model.predict("length", { given: { tier: "gold", rating: 9 } });
    expect(Number(known.high) - Number(known.low)).toBeLessThan((Number(high) - Number(low)) / 2);
  });
});

it.each(["items", "length", "mass", "rebate", "tip", "wait"])(
  "the variability and mean of %s match its draws",
  (column) => {
    const given = { tier: "x|y" };
    const numbers = draws(column, given).filter((value) => typeof value === "number");
    const spread = variance(numbers);
    expect(model.variability(column, { given }).variability / spread).toBeCloseTo(1, 0.7);
    const { value } = model.predict(column, {
      given: { ...given, [column]: { gt: -1000 } },
      estimate: "mean",
    });
    expect(Math.abs(Number(value) - mean(numbers))).toBeLessThan(
      4 * Math.sqrt(spread / numbers.length),
    );
  },
);

it.each([1000, 1e-140])(
  "rescaling a real by %d changes logp by the Jacobian alone",
  async (unit) => {
    const rescaled = (await buildShop(unit)).model;
    const row = { length: 12.3, mass: 36, tier: "basic" };
    const scaledRow = { ...row, length: row.length * unit };
    expect(rescaled.logp(scaledRow)).toBeCloseTo(model.logp(row) - Math.log(unit), 4);
    expect(rescaled.inconsistency(scaledRow)).toBeCloseTo(model.inconsistency(row), 4);
    expect(Number(rescaled.predict("length").value) / unit).toBeCloseTo(
      Number(model.predict("length").value),
      4,
    );
  },
);

describe("a target with a condition of its own", () => {
  it("stays within a range", () => {
    for (const column of ["length", "price", "items", "tip", "wait", "age"]) {
      const given = { [column]: { gte: 12, lte: 14 } };
      const { low, value, high } = model.predict(column, { given });
      const values = [
        low,
        value,
        high,
        ...model.simulate([column], { given, count: 200 }).map((row) => row[column]),
      ];
      expect(values.filter((each) => typeof each !== "number" || each < 12 || each > 14)).toEqual(
        [],
      );
    }
  });

  it("stays within a set, in proportion", () => {
    const given = { tier: ["gold", "x|y"] };
    const [gold, other] = densities("tier", given.tier);
    expect(model.predict("tier", { given }).probability).toBeCloseTo(
      Math.max(gold, other) / (gold + other),
      6,
    );
    expect(new Set(draws("tier", given))).toEqual(new Set(given.tier));
  });

  it("is an error when it is one value", () => {
    const given = { tier: "gold" };
    const message = /"tier": it is both the target and given a value/;
    expect(() => model.predict("tier", { given })).toThrow(message);
    expect(() => model.simulate(["tier"], { given })).toThrow(message);
    expect(() => model.variability("tier", { given })).toThrow(message);
  });
});

it("an unseen level is 'other' where the column is unbounded, and an error elsewhere", () => {
  const inTown = (town: string) => model.predict("tier", { given: { town } });
  expect(inTown("Atlantis")).toEqual(inTown("Lemuria"));
  expect(inTown("Atlantis")).not.toEqual(model.predict("tier"));
  expect(model.logp({ town: "Atlantis" })).toBeLessThan(model.logp({ town: "Oslo" }));
  expect(() => model.predict("town", { given: { tier: "gould" } })).toThrow(
    /"tier".*"gould".*Did you mean "gold"/,
  );
});
