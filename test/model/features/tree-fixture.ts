import { createFeatureTable, writeRow } from "../../../src/model/feature-table.js";
import { isTree } from "../../../src/model/features/tree/membership.js";
import { createEnsemble } from "../../../src/model/predictive/ensemble.js";
import { Random } from "../../../src/model/random.js";
import type { AssignedSample } from "../../../src/model/sample.js";
import type { Problem } from "../../../src/sampler/plan.js";
import { fitted, problemOf } from "../../sampler/tables.js";

export const [FLAG, LEVEL, OPEN_LEVEL, RANK, COUNT, FEE] = [0, 3, 4, 5, 6, 7];
export const FEES = [0.5, 2, 7.5];
/** The ordinal's codes, from its lowest level. */
export const ORDER = [2, 0, 4, 1, 3];

/** A chain of links: three dummies, a category, an unbounded one, an ordinal, a narrow count and a fee. */
export function linkedProblem(rowCount: number, seed = 1): Problem {
  const random = new Random(seed);
  const follow = (code: number, count: number) =>
    random.uniform() < 0.8 ? code % count : random.below(count);
  const rows = Array.from({ length: rowCount }, () => {
    const dummy = random.below(4);
    const level = follow(dummy, 3);
    const open = follow(level, 2);
    const rank = follow(2 * level + random.below(2), 5);
    const count = 1 + follow(rank, 3);
    const fee = random.uniform() < 0.1 ? NaN : FEES[follow(count, 3)];
    return [
      ...[1, 2, 3].map((each) => Number(dummy === each)),
      level,
      open,
      ORDER[rank],
      count,
      fee,
    ];
  });
  return problemOf(
    [
      ...Array(3).fill({ model: "bb" }),
      { model: "dd", levelCount: 3 },
      { model: "dpd", levelCount: 2 },
      { model: "dd", levelCount: 5, order: ORDER },
      { model: "gp" },
      { model: "nich", step: 0.5, lower: 0, upper: 9 },
    ],
    rows,
  );
}

export const problem = linkedProblem(500);
export const samples = [0, 1].map((sampleIndex) =>
  fitted(problem, { sampleIndex, budget: { work: 2e7 } }),
);

export const treesOf = ({ sample }: AssignedSample) =>
  sample.kinds.flatMap(({ components }) => components).filter(isTree);

export function modelOf(fits: AssignedSample[], { features, table } = problem) {
  const rows = { table: () => table, assignments: (index: number) => fits[index].assignments };
  return createEnsemble(
    features,
    fits.map(({ sample }) => sample),
    rows,
  );
}

export function tableOf(rows: number[][], { features } = problem) {
  const table = createFeatureTable(features, rows.length);
  rows.forEach((values, row) => writeRow(table, row, values));
  return table;
}

export function rowWith(cells: Record<number, number>) {
  return Float64Array.from(problem.features, (_, id) => cells[id] ?? NaN);
}
