import { expect, it } from "vitest";
import { tracesOf } from "../../src/plot/figures/trace.js";

it("counts a trace as whole once every row is placed", () => {
  const entries = [2, 5, 9, 10, 10].map((assignedObjectCount) => ({
    scores: { score: -1, assignedObjectCount, totalObjectCount: 10 },
  }));
  const [{ points }] = tracesOf([{ sample: 0, entries }]).samples;
  expect(points.map(({ isWhole }) => isWhole)).toEqual([false, false, false, true, true]);
});
