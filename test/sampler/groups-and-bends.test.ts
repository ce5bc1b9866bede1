import { describe, expect, it } from "vitest";
import { readCell } from "../../src/model/feature-table.js";
import { Random } from "../../src/model/random.js";
import { firstComponents, typicalProcess } from "../../src/sampler/first-priors.js";
import { moveHyperparameters } from "../../src/sampler/moves/hyperparameters.js";
import type { Problem } from "../../src/sampler/plan.js";
import { refineGroups } from "../../src/sampler/search/kinds/refine-groups.js";
import { searchReals } from "../../src/sampler/search/reals.js";
import { calibrateWarps } from "../../src/sampler/search/warps/calibrate.js";
import { initialised, problemOf } from "./tables.js";

const ROWS = 1500;
const REAL = { model: "nich" } as const;

/** All features in one kind and all rows in one group, with priors that have grown used to that. */
function inOneGroup(problem: Problem, formsBlocks = false) {
  const state = initialised(problem);
  const kind = state.newKind(typicalProcess(state.groupPriors), firstComponents(state));
  state.kinds = [kind];
  state.rows = state.window(0, ROWS);
  kind.groupIds.fill(0);
  state.retally(kind);
  if (formsBlocks)
    searchReals(state, { rows: state.rows, changesWarps: false, acrossKinds: false, penalty: 0 });
  for (let round = 0; round < 10; round++) moveHyperparameters(state);
  state.meter.total = 1e9;
  return state;
}

describe("the search for finer groups", () => {
  function flagAndReal(shift: number) {
    const random = new Random(1);
    const rows = Array.from({ length: ROWS }, () => random.below(2));
    return problemOf(
      [{ model: "bb" }, REAL],
      rows.map((flag) => [flag, shift * flag + random.normal()]),
    );
  }

  it("splits a group by a flag that shifts a real", () => {
    const problem = flagAndReal(1);
    const state = inOneGroup(problem);
    refineGroups(state);
    const [{ groupIds, groupSizes }] = state.kinds;
    const flagged = groupSizes.map(() => 0);
    for (const row of state.rows)
      flagged[groupIds[row]] += readCell(problem.table.columns[0], state.observations.rowAt(row));
    const strays = flagged.reduce((sum, n, group) => sum + Math.min(n, groupSizes[group] - n), 0);
    expect(strays / ROWS).toBeLessThan(0.1);
  });

  it("leaves it alone if the flag says nothing", () => {
    const state = inOneGroup(flagAndReal(0));
    for (let attempt = 0; attempt < 10; attempt++) refineGroups(state);
    expect(state.kinds[0].groupSizes).toHaveLength(1);
  });
});

describe("calibration", () => {
  const random = new Random(1);
  /** Flat, so that one Gaussian puts too much near the middle. */
  const flat = Array.from({ length: ROWS }, () => random.uniform());

  it("bends a warp until one Gaussian has the rows' shares", () => {
    const state = inOneGroup(
      problemOf(
        [REAL],
        flat.map((x) => [x]),
      ),
    );
    const withinOneDeviation = () => {
      const values = [...state.cells.values[0]];
      const mean = values.reduce((a, b) => a + b) / ROWS;
      const variance = values.reduce((sum, z) => sum + (z - mean) ** 2, 0) / ROWS;
      return values.filter((z) => (z - mean) ** 2 < variance).length / ROWS;
    };
    expect(withinOneDeviation()).toBeLessThan(0.61);
    calibrateWarps(state);
    expect(withinOneDeviation()).toBeCloseTo(0.683, 1);
  });

  it("spares a real that lies on a tight line with another", () => {
    const rows = flat.map((x) => [x, x + 1e-3 * random.normal()]);
    const state = inOneGroup(problemOf([REAL, REAL], rows), true);
    expect(state.kinds[0].components).toHaveLength(1);
    const before = [...state.warps.shapes];
    calibrateWarps(state);
    expect(state.warps.shapes).toEqual(before);
  });
});
