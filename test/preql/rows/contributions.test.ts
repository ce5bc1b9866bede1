import { describe, expect, it } from "vitest";
import { sum, upTo } from "../../../src/common/numbers.js";
import { Random } from "../../../src/model/random.js";
import { ShapleyDesign } from "../../../src/preql/rows/shapley.js";
import { buildModel } from "../built-model.js";
import { buildShop } from "../shop.js";

const { model } = await buildShop();

/** By the definition: a player's gain on joining, averaged over all orders of arrival. */
function byOrders<Player>(players: Player[], worth: (set: Player[]) => number): number[] {
  const ordersOf = (left: Player[]): Player[][] =>
    left.length === 0
      ? [[]]
      : left.flatMap((first, at) =>
          ordersOf(left.toSpliced(at, 1)).map((rest) => [first, ...rest]),
        );
  const orders = ordersOf(players);
  return players.map((player) => {
    const gains = orders.map((order) => {
      const before = order.slice(0, order.indexOf(player));
      return worth([...before, player]) - worth(before);
    });
    return sum(gains) / orders.length;
  });
}

function byDesign(players: number, budget: number, worth: (set: number[]) => number): number[] {
  const design = new ShapleyDesign(players, budget, new Random(0));
  return design.valuesOf(design.subsets.map(worth), worth(upTo(players)));
}

describe("Shapley values", () => {
  const worth = (set: number[]) => Math.sin(sum(set.map((player) => (player + 1) ** 1.5)));
  it.each([0, 1, 2, 3, 4, 5, 6])(
    "are exact for %i players when every subset is tried",
    (players) => {
      const expected = byOrders(upTo(players), worth).map((value) => expect.closeTo(value, 9));
      expect(byDesign(players, 2 ** players, worth)).toEqual(expected);
    },
  );

  it("share evenly among cells that say the same, from a few of 2²⁰ subsets", () => {
    const values = byDesign(20, 256, (set) => Number(set.some((player) => player < 4)));
    values.forEach((value, player) =>
      expect(Math.abs(value - (player < 4 ? 0.25 : 0))).toBeLessThan(0.05),
    );
    expect(sum(values)).toBeCloseTo(1, 12);
  });
});

describe("explain, with rows", () => {
  const row = { price: 30, rating: 7, town: "Lima", items: 3 };
  const names = Object.keys(row) as (keyof typeof row)[];
  const givenOf = (set: typeof names) => Object.fromEntries(set.map((name) => [name, row[name]]));

  it("gives the Shapley values of the log odds of the rarer class", () => {
    const logOdds = (set: typeof names) => {
      const p = model.probability({ member: "Yes" }, { given: givenOf(set) });
      return Math.log(p / (1 - p));
    };
    const [answer] = model.explain("member", [{ ...row, member: "No", tip: null }]);
    expect(answer).toEqual({
      id: "0",
      value: "Yes",
      baseline: expect.closeTo(logOdds([]), 6),
      prediction: expect.closeTo(logOdds(names), 6),
      tip: null,
      ...Object.fromEntries(
        byOrders(names, logOdds).map((value, at) => [names[at], expect.closeTo(value, 6)]),
      ),
    });
    const [other] = model.explain("member", [row], { value: "no" });
    expect(other.price).toBeCloseTo(-Number(answer.price), 6);
  });

  it.each(["length", "tip"])("gives those of the mean of %s, which add up", (target) => {
    const means = new Map<string, number>();
    const meanOf = (set: typeof names) => {
      const key = set.toSorted().join();
      if (!means.has(key)) {
        const [{ prediction }] = model.explain(target, [givenOf(set)], { subsets: 1 });
        means.set(key, prediction);
      }
      return means.get(key) ?? NaN;
    };
    const [answer] = model.explain(target, [row]);
    const values = names.map((name) => Number(answer[name]));
    expect(answer.baseline + sum(values)).toBeCloseTo(answer.prediction, 9);
    const expected = byOrders(names, meanOf);
    const scale = sum(expected.map(Math.abs));
    values.forEach((value, at) =>
      expect(Math.abs(value - expected[at])).toBeLessThan(0.05 * scale),
    );
  });

  it("explains the mean that predict gives", () => {
    const [{ value }] = model.predict([row], { target: "length", estimate: "mean" });
    expect(model.explain("length", [row])[0].prediction).toBe(value);
  });

  it("explains the most probable of many classes", () => {
    const rows = [
      { price: 85, rating: 9 },
      { price: 3.9, rating: 1 },
    ];
    expect(model.explain("tier", rows).map(({ value }) => value)).toEqual(["gold", "basic"]);
  });

  it("refuses what has no contributions", () => {
    expect(() => model.explain("review", [row])).toThrow("not words");
    expect(() => model.explain("length", [row], { value: 12 })).toThrow("not a class");
    expect(() => model.explain("tier", { rows: [row], given: { tip: 0 } })).toThrow("not both");
  });
});

describe("predict, with probabilities", () => {
  const given = { price: 30 };
  it("gives each class what probability does", () => {
    const expected = (level: string) =>
      expect.closeTo(model.probability({ tier: level }, { given }));
    const classes = { basic: expected("basic"), gold: expected("gold"), "x|y": expected("x|y") };
    expect(model.predict("tier", { given, probabilities: true })).toEqual(classes);
    const rows = [{ ...given, order: "Z", tier: "gold" }];
    expect(model.predict(rows, { target: "tier", probabilities: true })).toEqual([
      { id: "Z", ...classes },
    ]);
  });

  it.each([
    ["coupon", "_MISSING"],
    ["town", "_OTHER"],
  ])("sums to 1 for %s, with the class %s", (target, name) => {
    const classes = model.predict(target, { given, probabilities: true });
    expect(classes[name]).toBeGreaterThan(0);
    expect(sum(Object.values(classes))).toBeCloseTo(1, 9);
  });

  it("refuses a number", () => {
    expect(() => model.predict("length", { probabilities: true })).toThrow("has no classes");
  });
});

it("explains, classifies and draws by the boosters where there are any", async () => {
  const random = new Random(4);
  const rows = upTo(300).map((row) => {
    const x = Number(random.normal().toFixed(2));
    const far = Math.abs(x) > 0.9 ? "far" : "near";
    return { x, noise: Number(random.normal().toFixed(2)), far: row < 30 ? null : far };
  });
  // In one group the mixture has no link, but for the slight chance of a new group.
  const groups = rows.map(() => 0);
  const boosted = (await buildModel(rows, { columns: {}, others: "guess" }, [[{ groups }]])).model;
  await boosted.boost({ target: ["far"], threads: 1 });
  const asked = [{ x: -2, noise: 0 }];
  const [{ far }] = boosted.predict(asked, { target: "far", probabilities: true });
  const [answer] = boosted.explain("far", asked);
  expect(answer.prediction).toBeCloseTo(Math.log(far / (1 - far)), 6);
  expect(answer.x).toBeGreaterThan(2);
  expect(Math.abs(Number(answer.noise))).toBeLessThan(0.2 * Number(answer.x));
  expect(boosted.explain("far", asked, { mixtureOnly: true })[0].x).toBeCloseTo(0, 2);
  const drawn = boosted.impute({ table: true, count: 5, ids: upTo(30) });
  const right = drawn.filter(({ x, far }) => Math.abs(Number(x)) > 0.9 === (far === "far"));
  expect(right.length / drawn.length).toBeGreaterThan(0.9);
});
