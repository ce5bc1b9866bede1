import { createFeatureTable, writeRow } from "../../src/model/feature-table.js";
import type { Feature } from "../../src/model/feature.js";
import { Random } from "../../src/model/random.js";
import { Chain } from "../../src/sampler/chain.js";
import { surveyFeatures } from "../../src/sampler/first-priors.js";
import { Observations } from "../../src/sampler/observations.js";
import type { Plan, Problem } from "../../src/sampler/plan.js";
import { firstWarps } from "../../src/sampler/start/first-warps.js";
import { initialise } from "../../src/sampler/start/initialise.js";
import { ChainState } from "../../src/sampler/state.js";

export function problemOf(features: Omit<Feature, "name">[], rows: number[][]): Problem {
  const named = features.map((feature, id) => ({ name: `f${id}`, ...feature }));
  const table = createFeatureTable(named, rows.length);
  rows.forEach((values, row) => writeRow(table, row, values));
  return { features: named, table };
}

/** Three groups over every feature model, with gaps, and three reals that lie along a line. */
export function mixedProblem(rowCount: number, seed = 1): Problem {
  const random = new Random(seed);
  const rows = Array.from({ length: rowCount }, () => {
    const group = random.below(3);
    const along = random.normal();
    const near = (centre: number) => Math.round(100 * (centre + 0.15 * random.normal())) / 100;
    const row = [
      Number(random.uniform() < 0.1 + 0.4 * group),
      random.uniform() < 0.9 ? group : random.below(3),
      2 * group + random.below(2),
      random.poisson(0.5 + 9 * group),
      near(30 + 4 * group),
      near(along + group),
      near(2 * along),
      near(20 - along),
    ];
    return row.map((x) => (random.uniform() < 0.1 ? NaN : x));
  });
  const real = { model: "nich", step: 0.01 } as const;
  return problemOf(
    [
      { model: "bb" },
      { model: "dd", levelCount: 3 },
      { model: "dpd", levelCount: 6 },
      { model: "gp" },
      { ...real, lower: 0 },
      real,
      real,
      real,
    ],
    rows,
  );
}

export const planOf = (changes: Partial<Plan> = {}): Plan => ({
  seed: 0,
  sampleIndex: 0,
  budget: { work: 3e7 },
  ...changes,
});

export function finish(chain: Chain) {
  while (!chain.finished) chain.step();
  return chain.result();
}

export const fitted = (problem: Problem, changes?: Partial<Plan>) =>
  finish(Chain.start(problem, planOf(changes)));

/** The state from which a chain would start annealing. */
export function initialised(problem: Problem, changes?: Partial<Plan>): ChainState {
  const state = new ChainState(problem, new Observations(problem.table, undefined), new Random(1));
  firstWarps(state, surveyFeatures(state), changes?.independent ?? false);
  initialise(state, planOf(changes));
  return state;
}
