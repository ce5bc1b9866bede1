import { expect, it } from "vitest";
import { tracesOf } from "../../src/plot/figures/trace.js";

it("counts a trace as whole only after the last start that was tried", () => {
  const entries = [5, 10, 5, 10, 10].map((assignedObjectCount) => ({
    scores: { score: -1, assignedObjectCount, totalObjectCount: 10 },
  }));
  const [{ points }] = tracesOf([{ sample: 0, entries }]).samples;
  expect(points.map(({ isWhole }) => isWhole)).toEqual([false, false, false, true, true]);
});
