import { describe, expect, it } from "vitest";
import { readRow } from "../../src/model/feature-table.js";
import { logMarginal, tally } from "../../src/model/features/registry.js";
import { createEnsemble } from "../../src/model/predictive/ensemble.js";
import { Random } from "../../src/model/random.js";
import { logSumExp } from "../../src/model/special.js";
import { warpSlope } from "../../src/model/warp.js";
import { Observations } from "../../src/sampler/observations.js";
import type { Problem } from "../../src/sampler/plan.js";
import { adoptSample } from "../../src/sampler/start/adopt.js";
import { ChainState } from "../../src/sampler/state.js";
import { fitted, mixedProblem, problemOf } from "./tables.js";

function stateOf(problem: Problem) {
  const start = fitted(problem, { kinds: "flat" });
  const state = new ChainState(problem, new Observations(problem.table, undefined), new Random(1));
  adoptSample(state, start);
  return { state, kind: state.kinds[0], sample: start.sample };
}

describe("the sampler's SIMD scores", () => {
  it("equal the ratio of f64 marginal likelihoods, also after rows have moved in the kernels", () => {
    const { state, kind } = stateOf(mixedProblem(150));
    expect(kind.components.map(({ model }) => model).sort()).toEqual([
      "bb",
      "dd",
      "dpd",
      "gp",
      "nich",
      "niw",
    ]);
    const complete = (row: number) =>
      [5, 6, 7].every((id) => !Number.isNaN(state.cells.values[id][row]));
    for (const row of state.window(0, 20).filter(complete)) {
      const others = state.window(0, 150).filter((other) => other !== row);
      state.rows = others;
      state.retally(kind);
      state.workspace.load(kind);
      state.workspace.gibbs(others, kind.groupIds);
      const scores = state.workspace.scores(row).slice();
      const sizes = Array.from(
        scores,
        (_, slot) => others.filter((other) => kind.groupIds[other] === slot).length,
      );
      const evidence = (rows: Int32Array) => {
        const grouping = { rows, groupIds: kind.groupIds, groupCount: scores.length };
        return kind.components.reduce(
          (sum, component) => sum + logMarginal(tally(component, state.cells, grouping)),
          0,
        );
      };
      const { alpha, discount } = kind.clustering;
      const spare = sizes.indexOf(0);
      scores.forEach((score, slot) => {
        if (sizes[slot] === 0 && slot !== spare) return expect(score).toBe(-Infinity);
        kind.groupIds[row] = slot;
        const weight =
          slot === spare ? alpha + discount * sizes.filter(Boolean).length : sizes[slot] - discount;
        const exact = Math.log(weight) + evidence(state.window(0, 150)) - evidence(others);
        expect(Math.abs(score - exact)).toBeLessThan(1e-4 * (1 + Math.abs(exact) / 10));
      });
      kind.groupIds[row] = kind.groupIds[others[0]];
    }
  });

  it("marginalise a block's gaps as the query engine does", () => {
    const problem = mixedProblem(150);
    problem.features.forEach((feature) => delete feature.step);
    const { state, kind, sample } = stateOf(problem);
    const exact = createEnsemble(problem.features, [sample])
      .given()
      .logProbabilities(problem.table);
    state.workspace.load(kind);
    exact.forEach((logp, row) => {
      const jacobian = readRow(problem.table, row).reduce(
        (sum, x, id) =>
          sum + (id < 4 || Number.isNaN(x) ? 0 : Math.log(warpSlope(state.warps.shapes[id], x))),
        0,
      );
      expect(
        logSumExp(state.workspace.scores(row)) - Math.log(150 + kind.clustering.alpha) + jacobian,
      ).toBeCloseTo(logp, 3);
    });
  });

  it("keep their statistics when the groups outgrow their room", () => {
    const rows = Array.from({ length: 240 }, (_, row) => [
      row % 60,
      row % 60,
      1000 * (row % 60) + (row % 7) / 7,
    ]);
    const levels = { model: "dd", levelCount: 60 } as const;
    const { state, kind } = stateOf(problemOf([levels, levels, { model: "nich" }], rows));
    const order = Int32Array.from(state.rows).sort((a, b) => kind.groupIds[a] - kind.groupIds[b]);
    expect(kind.groupSizes.length).toBeGreaterThan(48);
    state.workspace.loadEmpty(kind.components, kind.clustering);
    state.workspace.allocate(order, kind.groupIds, 0, true);
    const grown = state.workspace.scores(0).slice(0, kind.groupSizes.length);
    state.workspace.load(kind);
    state.workspace
      .scores(0)
      .subarray(0, grown.length)
      .forEach((score, group) => expect(grown[group]).toBeCloseTo(score, 3));
  });
});
