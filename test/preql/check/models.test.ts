import { expect, it } from "vitest";
import { Random } from "../../../src/model/random.js";
import { NumberModel } from "../../../src/preql/check/number-model.js";
import { ErrorRates } from "../../../src/preql/check/rates.js";
import { SpellingModel } from "../../../src/preql/check/spelling-model.js";
import { areSiblings, slipBetween } from "../../../src/preql/check/typos.js";

function modelOfGrid(step: number) {
  const random = new Random(1);
  const counts = new Map<number, number>();
  for (let draw = 0; draw < 4000; draw++) {
    const number = Number((step * Math.round(200 + 30 * random.normal())).toFixed(6));
    counts.set(number, (counts.get(number) ?? 0) + 1);
  }
  return new NumberModel(
    [...counts].sort((a, b) => a[0] - b[0]).map(([number, weight]) => ({ number, weight })),
    false,
  );
}

it.each([0.005, 0.1, 1, 50])(
  "gives numbers on a step of %d probabilities that sum to one",
  (step) => {
    const model = modelOfGrid(step);
    const probability = (number: number) => model.density(number) * model.width(number);
    let total = 0;
    for (let steps = -1000; steps < 3000; steps++)
      total += probability(Number((steps * step).toFixed(6)));
    expect(total).toBeGreaterThan(0.93);
    expect(total).toBeLessThan(1.15);
    expect(probability(200.1 * step)).toBeLessThan(probability(201 * step) / 1000);
  },
);

it("sees no sign of error in the further decimals of a small number that is kept to four digits", () => {
  const random = new Random(2);
  const numbers = Array.from({ length: 1000 }, () =>
    Number(Math.exp(random.normal()).toPrecision(4)),
  );
  const weighted = [...new Set(numbers)]
    .sort((a, b) => a - b)
    .map((number) => ({ number, weight: 1 }));
  const model = new NumberModel(weighted, false);
  expect(model.width(0.05228) / model.width(0.5228)).toBeCloseTo(0.1, 6);
});

it("takes round-off for no digits", () => {
  const model = modelOfGrid(0.1);
  expect(model.width(20.3 + 4e-15)).toBe(model.width(20.3));
  expect(model.width(Math.fround(20.3))).toBe(model.width(20.3));
});

it("judges a spelling as a model that never saw it would", () => {
  const others = [
    ["Union Sq", 1],
    ["Madison Sq", 1],
    ["Unity Rd", 0.4],
  ] as const;
  const having = new SpellingModel([...others, ["Unon Sq", 0.7]]);
  const ratio = having.probability("Unon Sq") / new SpellingModel(others).probability("Unon Sq");
  expect(ratio).toBeCloseTo(1, 9);
});

it.each([
  ["crad", "card", "transposed"],
  ["cad", "card", "dropped"],
  ["caard", "card", "doubled"],
  ["bxnxnx", "banana", "replaced by x"],
  ["Montreal", "Montréal", "marks"],
  ["cash", "card", undefined],
  ["A", "A-", "dropped"],
])("reads %s for %s as %s", (written, meant, variant) => {
  expect(slipBetween(written, meant)?.variant).toBe(variant);
});

it("knows levels that are siblings from typos", () => {
  expect(
    [
      ["Gate 4", "Gate 7"],
      ["Atlas", "Atlas 5"],
      ["type a", "type b"],
      ["Unon Sq", "Union Sq"],
    ].map(([a, b]) => areSiblings(a, b)),
  ).toEqual([true, true, true, false]);
});

it("learns a column's rate, but not from the errors that it judges", () => {
  const rates = new ErrorRates(2, () => 10_000);
  const slip = { kind: "code", variant: "-999", share: 0.1, likelihood: 1 } as const;
  const before = rates.rate(0, slip);
  rates.add(0, slip, 200);
  expect(rates.rate(0, slip)).toBeCloseTo(0.02, 2);
  expect(rates.rate(1, slip)).toBeLessThan(0.001);
  // The cells that lack a code are left out with those that hold it, which moves the rate a little.
  expect(rates.rate(0, slip, 200)).toBeCloseTo(before, 7);
  const typo = { ...slip, kind: "typo" } as const;
  const typoBefore = rates.rate(0, typo);
  rates.add(0, typo, 200);
  expect(rates.rate(0, typo, 200)).toBeCloseTo(typoBefore, 12);
});
