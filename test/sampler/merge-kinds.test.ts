import { describe, expect, it } from "vitest";
import { Random } from "../../src/model/random.js";
import { featureIdsOf } from "../../src/model/sample.js";
import { firstComponents, surveyFeatures, typicalProcess } from "../../src/sampler/first-priors.js";
import { moveHyperparameters } from "../../src/sampler/moves/hyperparameters.js";
import { slideWindow } from "../../src/sampler/moves/rows-gibbs.js";
import { Observations } from "../../src/sampler/observations.js";
import type { Problem } from "../../src/sampler/plan.js";
import { mergeKinds } from "../../src/sampler/search/kinds/merge-kinds.js";
import { ChainState } from "../../src/sampler/state.js";
import { problemOf } from "./tables.js";

const ROWS = 900;

function stateOf(problem: Problem) {
  const state = new ChainState(problem, new Observations(problem.table, undefined), new Random(2));
  surveyFeatures(state);
  state.rows = state.window(0, problem.table.rowCount);
  return { state, components: firstComponents(state) };
}

/** Three letters, each written as four flags and in a kind of its own. The second copies the first this often. */
function lettersState(copying: number, rowCount = ROWS) {
  const random = new Random(1);
  const letters = Array.from({ length: rowCount }, () => {
    const first = random.below(4);
    return [first, random.uniform() < copying ? first : random.below(4), random.below(4)];
  });
  const problem = problemOf(
    Array(12).fill({ model: "bb" }),
    letters.map((row) => row.flatMap((letter) => [0, 1, 2, 3].map((flag) => +(flag === letter)))),
  );
  const { state, components } = stateOf(problem);
  state.kinds = [0, 1, 2].map((place) => {
    const own = components.slice(4 * place, 4 * place + 4);
    const kind = state.newKind(typicalProcess(state.groupPriors), own);
    kind.groupIds.set(letters.map((row) => row[place]));
    state.retally(kind);
    return kind;
  });
  for (let round = 0; round < 20; round++) {
    moveHyperparameters(state);
    slideWindow(state, rowCount, 0);
  }
  return state;
}

const kindsOf = (state: ChainState) =>
  state.kinds
    .map(({ components }) =>
      components
        .flatMap(featureIdsOf)
        .sort((a, b) => a - b)
        .join(),
    )
    .sort();

describe("the search for kinds to merge", () => {
  it("joins two kinds that depend on each other, and leaves a third", () => {
    const state = lettersState(0.3);
    for (let attempt = 0; attempt < 20; attempt++) mergeKinds(state);
    expect(kindsOf(state)).toEqual(["0,1,2,3,4,5,6,7", "8,9,10,11"]);
    expect(state.rows).toHaveLength(ROWS);
    for (const kind of state.kinds) {
      const before = structuredClone(kind);
      state.retally(kind);
      expect(kind).toEqual(before);
    }
  });

  it("makes no trial that the work so far cannot pay for", () => {
    const state = lettersState(0.3, 12 * ROWS);
    state.meter.total = 0;
    for (let attempt = 0; attempt < 20; attempt++) mergeKinds(state);
    expect(state.kinds).toHaveLength(3);
    state.meter.total = 1e9;
    for (let attempt = 0; attempt < 5; attempt++) mergeKinds(state);
    expect(state.kinds).toHaveLength(2);
  });

  it("leaves independent kinds as they were", () => {
    const state = lettersState(0);
    const before = structuredClone(state.kinds);
    for (let attempt = 0; attempt < 20; attempt++) mergeKinds(state);
    expect(state.kinds).toEqual(before);
  });
});
