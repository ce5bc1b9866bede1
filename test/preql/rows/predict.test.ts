import { describe, expect, it } from "vitest";
import { buildShop, shopRows } from "../shop.js";

const { model } = await buildShop();
const LARGE = { price: 85, rating: 9 };
const SMALL = { price: 3.9, rating: 1 };

function heard<Result>(ask: (options: { onWarning(text: string): void }) => Result) {
  const warnings: string[] = [];
  return { result: ask({ onWarning: (text) => warnings.push(text) }), warnings };
}

describe("a prediction comes in its column's own terms", () => {
  it.each<[string, unknown, unknown]>([
    ["member", "No", "Yes"],
    ["grade", "fair", "great"],
    ["coupon", null, "spring"],
    ["extras", "", expect.stringContaining("wrap")],
    ["review", expect.stringContaining("quick"), expect.stringContaining("heavy")],
    ["tip", 0, expect.closeTo(10, -0.7)],
    ["wait", null, expect.closeTo(20, -0.7)],
    ["age", expect.closeTo(27, -0.9), "refused"],
    ["rebate", expect.closeTo(0.03, 1.5), expect.closeTo(0.2, 1.5)],
  ])("%s", (column, small, large) => {
    expect(model.predict(column, { given: SMALL }).value).toEqual(small);
    expect(model.predict(column, { given: LARGE }).value).toEqual(large);
  });

  it("a date follows the date that is given, before or after it", () => {
    const date = "2021-03-10T12:00";
    const hoursFrom = (value: unknown) =>
      (Date.parse(String(value)) - Date.parse(date)) / 3_600_000;
    const shipped = model.predict("shipped", { given: { ...LARGE, placed: date } });
    const placed = model.predict("placed", { given: { ...LARGE, shipped: date } });
    expect(hoursFrom(shipped.value)).toBeCloseTo(42.5, -0.7);
    expect(hoursFrom(placed.value)).toBeCloseTo(-42.5, -0.7);
    expect(hoursFrom(placed.low)).toBeLessThan(hoursFrom(placed.high));
  });

  it("every question takes every type as its target", () => {
    for (const { name } of model.columns.filter(({ name }) => !(name in SMALL))) {
      const given = { ...SMALL, ...(name !== "placed" && { placed: "2021-03-10" }) };
      const figures = [
        model.uncertainty(name, { given }),
        model.variability(name, { given }).variability,
        ...model
          .distribution(name, { given, bins: 4, eachSample: true })
          .map(({ probability }) => probability),
        ...model
          .explain(name, { given })
          .flatMap(({ shift, before, after }) => [shift, before, after]),
      ];
      expect(
        figures.filter((figure) => !Number.isFinite(figure)),
        name,
      ).toEqual([]);
    }
  });

  it("a number behind a gate is predicted given that the gate is open", () => {
    // Most rows are small, but most rows with a wait are large.
    expect(model.predict("wait")).toMatchObject({ value: null, high: expect.closeTo(24, -0.7) });
    expect(model.predict("wait", { given: { wait: { gt: -100 } } }).value).toBeGreaterThan(15);
  });
});

describe("filling rows", () => {
  it("fills each gap as a prediction would, and keeps all else", () => {
    const rows = [
      { order: "x", extra: "kept", price: 85.123, tier: null, mass: "" },
      { order: "y", extra: null, price: "NA", tier: "basic", mass: 30 },
    ];
    const { result } = heard((options) => model.predict(rows, options));
    const guess = (column: string, given: Record<string, string | number>) =>
      model.predict(column, { given }).value;
    expect(result).toEqual([
      {
        ...rows[0],
        tier: guess("tier", { price: 85.123 }),
        mass: guess("mass", { price: 85.123 }),
      },
      { ...rows[1], price: guess("price", { tier: "basic", mass: 30 }) },
    ]);
    expect(rows[0].tier).toBeNull();
  });

  it("leaves a modelled absence empty, and fills a cell that is not there at all", () => {
    const filled = model.predict([{ ...LARGE, coupon: null }, LARGE]);
    expect(filled.map(({ coupon }) => coupon)).toEqual([null, "spring"]);
  });

  it("applies conditions to the gaps, and lets a row's own cell win", () => {
    const rows = [
      { tier: null, length: null },
      { tier: "basic", length: null },
      { tier: null, length: 9 },
    ];
    const given = { tier: "gold", length: { gt: 31 } };
    expect(model.predict(rows, { given })).toEqual([
      { tier: "gold", length: model.predict("length", { given }).value },
      {
        tier: "basic",
        length: model.predict("length", { given: { ...given, tier: "basic" } }).value,
      },
      { tier: "gold", length: 9 },
    ]);
  });

  it("draws the gaps of a row jointly", () => {
    const drawn = model.predict([{ order: "x", length: null, mass: null }], {
      count: 400,
      sample: [0],
    });
    expect(drawn.map(({ order }) => order)).toEqual(Array(400).fill("x"));
    expect(drawn.filter(({ length }) => Number(length) > 20).length).toBeGreaterThan(90);
    expect(
      drawn.filter(({ length, mass }) => Number(length) > 20 !== Number(mass) > 60).length,
    ).toBeLessThan(12);
  });

  it("predicts a target for each row without looking at it", () => {
    const rows = [
      { order: "x", ...LARGE, tier: "basic" },
      { order: "y", ...SMALL, tier: "gold" },
    ];
    const predictions = model.predict(rows, { target: "tier" });
    expect(predictions.map(({ id, value }) => [id, value])).toEqual([
      ["x", "gold"],
      ["y", "basic"],
    ]);
    expect(predictions[0].probability).toBeCloseTo(
      model.predict("tier", { given: LARGE }).probability!,
      5,
    );
  });
});

it("warns of a condition beyond a bound, and of rows with nothing to fill", () => {
  const beyond = heard((options) => model.predict("tier", { given: { rating: 40 }, ...options }));
  expect(beyond.result.value).toBe("gold");
  expect(beyond.warnings).toEqual([expect.stringMatching(/"rating" is beyond/)]);
  expect(heard((options) => model.predict([LARGE], options)).warnings).toEqual([
    expect.stringMatching(/make it the target/),
  ]);
});

describe("a batch", () => {
  const rows = ["gould", "gold", "gould", "tin"].map((tier) => ({ tier, price: 80, mass: null }));

  it("scores a row without an unknown level, and warns once", () => {
    const { result, warnings } = heard((options) => model.logp(rows, options));
    const [alone, withGold] = [model.logp({ price: 80 }), model.logp({ price: 80, tier: "gold" })];
    expect(result.map(({ logp }) => logp)).toEqual(
      [alone, withGold, alone, alone].map((logp) => expect.closeTo(logp, 6)),
    );
    expect(warnings).toEqual([
      expect.stringMatching(/^Row 1: Column "tier".*3 rows.*"gould" × 2, "tin" × 1/),
    ]);
  });

  it("fills such a row, and leaves the unknown level as it was", () => {
    const { result, warnings } = heard((options) => model.predict(rows, options));
    expect(result[3]).toEqual({
      ...rows[3],
      mass: model.predict("mass", { given: { price: 80 } }).value,
    });
    expect(warnings).toHaveLength(1);
  });

  it("notices a mistyped column", () => {
    const { warnings } = heard((options) => model.logp([{ prise: 3, tier: "gold" }], options));
    expect(warnings).toEqual([expect.stringMatching(/"prise".*Did you mean "price"/)]);
    expect(() => model.logp([{ prise: 3 }])).toThrow(/none of the model's columns/);
  });

  it("answers a row the same wherever it stands", () => {
    const many = Array.from({ length: 7 }, () => shopRows()).flat();
    const scores = model.logp(many);
    expect(scores.map(({ id }) => id)).toEqual(many.map(({ order }) => order));
    scores.slice(540).forEach(({ logp }, row) => expect(logp).toBeCloseTo(scores[row].logp, 6));
  });
});
