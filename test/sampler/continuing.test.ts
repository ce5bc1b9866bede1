import { describe, expect, it } from "vitest";
import { readRow } from "../../src/model/feature-table.js";
import { Random } from "../../src/model/random.js";
import type { AssignedSample } from "../../src/model/sample.js";
import { Chain } from "../../src/sampler/chain.js";
import type { Plan, Problem } from "../../src/sampler/plan.js";
import { reviseSample } from "../../src/sampler/revise.js";
import {
  COUNT,
  FEE,
  FLAG,
  LEVEL,
  linkedProblem,
  modelOf,
  OPEN_LEVEL,
  problem,
  RANK,
  rowWith,
  samples,
  treesOf,
} from "../model/features/tree-fixture.js";
import { finish, fitted, planOf, problemOf } from "./tables.js";

const rowsOf = ({ table }: Problem) =>
  Array.from({ length: table.rowCount }, (_, row) => [...readRow(table, row)]);

const continued = (own: Problem, start: AssignedSample, changes?: Partial<Plan>) =>
  finish(Chain.from(own, planOf({ budget: { work: 1e7 }, ...changes }), start));

/** The fixture's sample, continued after 300 rows have come that `change` has altered. */
function afterAppending(change: (row: number[]) => number[]) {
  const rows = [...rowsOf(problem), ...rowsOf(linkedProblem(300, 2)).map(change)];
  const grown = problemOf(problem.features, rows);
  const fit = continued(grown, reviseSample(problem, grown, samples[1], new Random(1)));
  return { fit, model: modelOf([fit], grown) };
}

describe("a continued sample", () => {
  it("keeps its trees while the rows are the same", () => {
    const shapesOf = (fit: AssignedSample) =>
      treesOf(fit).map(({ nodes }) => nodes.map(({ parent, shares }) => [parent, shares]));
    expect(shapesOf(continued(problem, samples[1]))).toEqual(shapesOf(samples[1]));
  });

  it("cuts new bins for a count that has left its old ones, and links it again", () => {
    const { model } = afterAppending((row) => row.with(COUNT, row[COUNT] + 500));
    const count = model.given().distribution(COUNT);
    expect(count.cdf(503) - count.cdf(500)).toBeCloseTo(300 / 800, 1);
    const ofLowest = model.given({ values: rowWith({ [COUNT]: 501 }) }).distribution(FEE);
    expect(ofLowest.cdf(3) - ofLowest.cdf(1)).toBeGreaterThan(0.7);
  });

  it("cuts new bins for a real that has a new heap", () => {
    const { model } = afterAppending((row) => row.with(FEE, 5));
    const fee = model.given().distribution(FEE);
    expect(fee.cdf(5.25) - fee.cdf(4.75)).toBeCloseTo(300 / 750, 1);
  });

  it("counts the cells of rows that lack their parents", () => {
    const { model } = afterAppending((row) =>
      row.map((_, id) => (id === OPEN_LEVEL || id === FLAG ? 1 : NaN)),
    );
    const shareOf = (id: number) => model.given().distribution(id).probabilities![1];
    const countOf = (id: number) => rowsOf(problem).filter((row) => row[id] === 1).length;
    for (const id of [OPEN_LEVEL, FLAG])
      expect(shareOf(id)).toBeCloseTo((countOf(id) + 300) / 800, 1);
    const ofLevel = model.given({ values: rowWith({ [LEVEL]: 0 }) }).distribution(RANK);
    expect(ofLevel.probabilities![2] + ofLevel.probabilities![0]).toBeGreaterThan(0.7);
  });
});

describe("the ties of a continued sample", () => {
  const tiesOf = (changes?: Partial<Plan>, start = samples[1]) =>
    Chain.from(problem, planOf(changes), start).checkpoint().snapshot.bundles;

  it("are those of a fresh fit", () => {
    expect(new Set(tiesOf()).size).toBe(1);
  });

  it("do not reach across its kinds", () => {
    const { sample, assignments } = fitted(problem, {
      independent: true,
      kinds: "flat",
      budget: { work: 2e6 },
    });
    const [kind] = sample.kinds;
    const kinds = [kind.components.slice(0, RANK), kind.components.slice(RANK)].map(
      (components) => ({ ...kind, components }),
    );
    const groupIds = kinds.map(() => assignments.groupIds[0]);
    const ties = tiesOf(
      {},
      { sample: { ...sample, kinds }, assignments: { ...assignments, groupIds } },
    )!;
    expect(ties[LEVEL]).toBe(ties[OPEN_LEVEL]);
    expect(ties[LEVEL]).not.toBe(ties[RANK]);
  });

  it("are none in classic CrossCat, or where single columns are to move", () => {
    expect(tiesOf({ independent: true })).toBeUndefined();
    expect(tiesOf({ focus: { featureIds: [RANK] } })).toBeUndefined();
  });
});
