import { expect, it } from "vitest";
import { buildModel } from "./built-model.js";

const names = Array.from({ length: 2001 }, (_, at) => `c${at}`);
const rows = Array.from({ length: 12 }, (_, row) =>
  Object.fromEntries(names.map((name, at) => [name, (row + at) % 3 === 0])),
);
const schema = Object.fromEntries(names.map((name) => [name, "boolean"]));
const { model } = await buildModel(rows, schema, [[{ groups: rows.map((_, row) => row % 3) }]]);

it.each<[string, () => unknown, RegExp]>([
  ["relate", () => model.relate(), /2,001,000 pairs of columns, and the limit is 2,000,000/],
  ["mi", () => model.mi(), /limit is 2,000,000/],
  ["predictors", () => model.predictors("c0", { top: 50 }), /limit is 200,000/],
  [
    "entropy",
    () => model.entropy(names, { draws: 1e6 }),
    /limit for these columns is 49,975 draws/,
  ],
  ["cluster", () => model.cluster({ count: 5001 }), /"count" takes at most 5,000/],
])("%s refuses too much work, and states its limit", (_, question, message) => {
  expect(question).toThrow(message);
});

it("answers the smaller questions that those messages suggest", () => {
  expect(model.relate(["c0"])).toHaveLength(names.length);
  expect(model.surprisal({ top: 3 })).toHaveLength(3);
  expect(model.predictors("c0", { top: 1, among: ["c1", "c3"] })).toMatchObject([{ column: "c3" }]);
});

it("takes any number of bins as the most that are allowed", () => {
  expect(model.distribution("c0", { bins: 1e9 })).toHaveLength(2);
});
