import { describe, expect, it } from "vitest";
import { holds, implied, type ImpliedRange, soleReading } from "../../src/rules/apply.js";
import { ruleRowReader } from "../../src/rules/columns.js";
import { parseRule } from "../../src/rules/parse.js";
import { columnsOfRule } from "../../src/rules/rule.js";
import { spellImplied, spellRule } from "../../src/rules/spell.js";
import { booking, type Made, made, rulesIn } from "./tables.js";

const { columns, rules } = await rulesIn(
  made(200, booking).map((row) => ({ ...row, "odd name": Number(row.price) % 7 })),
);
const at = (name: string) => columns.findIndex((column) => column.name === name);
const rule = (text: string) => parseRule(text, columns);
const row = (cells: Made) =>
  ruleRowReader(columns, Object.keys(cells))(Object.values(cells) as string[]);
const allowed = (text: string, cells: Made, name: string) =>
  spellImplied(implied(rule(text), row(cells), at(name)), columns[at(name)]);

describe("a formula", () => {
  const cells = { nights: 3, price: 20, total: 75, parking: 15 };

  it("is solved for each of its columns", () => {
    const formula = rule("total = nights * price + parking");
    expect(holds(formula, row(cells))).toBe(true);
    expect(holds(formula, row({ ...cells, total: "75.01" }))).toBe(false);
    for (const [name, value] of Object.entries(cells))
      expect(soleReading(implied(formula, row({ ...cells, [name]: -1 }), at(name)))).toBeCloseTo(
        value,
        10,
      );
  });

  it.each([
    "total = (price / 4 - parking + 2 * nights^2)^1.5 ± 0.5",
    "total = 90 * price^2 / nights / parking^(2/3) ± 2",
    "total >= price / nights - 2 * parking",
    "total < 500 - price * nights",
  ])("holds just inside the range that it implies, and not just outside: %s", (text) => {
    const formula = rule(text);
    let ends = 0;
    for (const column of columnsOfRule(formula)) {
      const { low, high } = implied(formula, row(cells), column) as ImpliedRange;
      for (const [end, inwards] of [
        [low, 1e-6],
        [high, -1e-6],
      ].filter(([end]) => Number.isFinite(end))) {
        expect(holds(formula, row(cells).with(column, end + inwards))).toBe(true);
        expect(holds(formula, row(cells).with(column, end - inwards))).toBe(false);
        ends++;
      }
    }
    expect(ends).toBeGreaterThanOrEqual(3);
  });

  it("says nothing where a number is empty, absent or unreadable, or leaves a cell free", () => {
    const formula = rule("total = nights * price");
    for (const price of ["", undefined, "twenty"]) {
      expect(holds(formula, row({ ...cells, price }))).toBeUndefined();
      expect(implied(formula, row({ ...cells, price }), at("total"))).toBeUndefined();
    }
    expect(implied(formula, row({ nights: 0, total: 0 }), at("price"))).toBeUndefined();
  });

  it("bounds dates", () => {
    expect(allowed("leave > arrive + 1", { leave: "2022-03-09" }, "arrive")).toBe(
      "below 2022-03-08",
    );
    expect(holds(rule("leave > arrive"), row({ arrive: "2022-03-09", leave: "2022-03-09" }))).toBe(
      false,
    );
    expect(holds(rule("arrive >= 2022-01-01"), row({ arrive: "2021-12-31" }))).toBe(false);
  });
});

it("uses an implication forwards, and backwards from a false conclusion", () => {
  const text = "if car is no then parking is empty";
  expect(allowed(text, { car: "no" }, "parking")).toBe("empty");
  expect(allowed(text, { car: "yes" }, "parking")).toBe("");
  expect(allowed(text, { parking: 5 }, "car")).toBe("not no");
  expect(allowed(text, { parking: "" }, "car")).toBe("");
  expect(allowed("parking is empty exactly when car is no", { car: true }, "parking")).toBe(
    "not empty",
  );
  expect(holds(rule(text), row({ car: "no", parking: 5 }))).toBe(false);
  expect(holds(rule(text), row({ car: "no" }))).toBeUndefined();
});

it("looks a key up both ways, and passes over one that it does not know", () => {
  const lookup = rules.find(({ text }) => text === "city fixes country")!.rule;
  expect(soleReading(implied(lookup, row({ city: "city6" }), at("country")))).toBe("country2");
  const keys = implied(lookup, row({ country: "country2" }), at("city"));
  expect(keys && "values" in keys && keys.values.toSorted()).toEqual(["city10", "city2", "city6"]);
  expect(holds(lookup, row({ city: "city6", country: "contry2" }))).toBe(false);
  expect(holds(lookup, row({ city: "Atlantis", country: "country2" }))).toBeUndefined();
});

it.each([
  'total = 2 * nights * price^2 / parking - "odd name" / 12 - 0.5 ± 0.01 ± 2%',
  "total = (price + 3)^(2/3)",
  "price > -5",
  'arrive <= "2023-01-01"',
  "city fixes country",
  "if city is city1 or city2 then parking is not empty",
  "nights is not 1 or 2 exactly when car is yes",
])("reads back what it spells: %s", (text) => {
  expect(spellRule(rule(text), columns)).toBe(text);
});
