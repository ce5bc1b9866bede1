import { expect, it } from "vitest";
import { Random } from "../../src/model/random.js";
import { featureIdsOf } from "../../src/model/sample.js";
import { observationCountOf } from "../../src/sampler/observations.js";
import { MOVES } from "../../src/sampler/plan.js";
import { fitted, problemOf } from "./tables.js";

it("keeps the counts of a feature of very many levels within bounds, under every move", () => {
  const levelCount = 2 ** 16;
  const random = new Random(1);
  // Left alone, the two codes that agree would take a group for each of their 60 values.
  const rows = Array.from({ length: 600 }, () => random.below(60)).map((code) => [code, code]);
  const problem = problemOf(
    [
      { model: "dpd", levelCount },
      { model: "dd", levelCount: 60 },
    ],
    rows,
  );
  const fixed = (value: number) => ({ family: "fixed", value }) as const;
  problem.hyperpriors = { groups: { alpha: fixed(50), discount: fixed(0) } };
  const budget = { schedule: { extraPasses: 0, smallDataSize: 4e3, bigDataSize: 1e9 } };
  const { sample } = fitted(problem, { budget, moves: [...MOVES], sampleIndex: 3 });
  const own = sample.kinds.find(({ components }) => components.flatMap(featureIdsOf).includes(0));
  expect(own!.groupSizes.length).toBeGreaterThan(16);
  expect(own!.groupSizes.length * levelCount).toBeLessThanOrEqual(2 ** 21);
});

it.each([
  [4, 1000, 4000],
  [4, 1e9, 50_000],
  [5000, 1e4, 500_000],
  [100_000, 1e4, 2_000_000],
])("counts %d rows of weight %d as %d observations", (rowCount, weight, expected) => {
  const weights = new Float64Array(rowCount).fill(weight);
  expect(observationCountOf({ rowCount, rowIds: weights, columns: [], weights })).toBe(expected);
});

it("keeps the proportions of huge weights", () => {
  const problem = problemOf([{ model: "bb" }], [[0], [1]]);
  problem.table.weights = Float64Array.of(3e12, 1e12);
  const { copies } = fitted(problem, { budget: { work: 1 } }).assignments;
  expect([...copies!]).toEqual([37_500, 12_500]);
});
