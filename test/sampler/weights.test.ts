import { expect, it } from "vitest";
import { Chain } from "../../src/sampler/chain.js";
import { finish, planOf, problemOf } from "./tables.js";

/** At this length, two chains on the same table differ by about 0.04. */
const DRAWS = 8000;
const [A, B] = [
  [1, 0, 0],
  [0, 1, 2],
];

/** How often a chain on four observations visits each partition of them. */
function visitsOf(rows: number[][], weights?: number[]) {
  const problem = problemOf(
    [{ model: "bb" }, { model: "dd", levelCount: 2 }, { model: "gp" }],
    rows,
  );
  if (weights) problem.table.weights = Float64Array.from(weights);
  const schedule = { extraPasses: 1, smallDataSize: Infinity, bigDataSize: Infinity };
  const chain = Chain.start(problem, planOf({ budget: { schedule }, kinds: "flat" }));
  finish(chain);
  const visits = new Map<string, number>();
  for (let draw = 0; draw < DRAWS; draw++) {
    chain.step();
    const [groups] = chain.result().assignments.groupIds;
    const key = groups.map((group) => groups.indexOf(group)).join();
    visits.set(key, (visits.get(key) ?? 0) + 1 / DRAWS);
  }
  return visits;
}

function totalVariation(first: Map<string, number>, second: Map<string, number>) {
  return [...first].reduce((sum, [key, p]) => sum + Math.max(p - (second.get(key) ?? 0), 0), 0);
}

it("gives a row of weight 3 the posterior of three copies", () => {
  // Copies follow the table's own rows among the assignments.
  const copied = visitsOf([A, B, A, A]);
  expect(totalVariation(copied, visitsOf([A, B], [3, 1]))).toBeLessThan(0.12);
  expect(totalVariation(copied, visitsOf([A, B], [1, 3]))).toBeGreaterThan(0.24);
});
