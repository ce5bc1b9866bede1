import { describe, expect, it } from "vitest";
import { Random } from "../../src/model/random.js";
import { type Component, featureIdsOf, isBlock } from "../../src/model/sample.js";
import type { ChainState } from "../../src/sampler/state.js";
import { initialised, problemOf } from "./tables.js";

const idsOf = (components: Component[]) => components.flatMap(featureIdsOf).sort((a, b) => a - b);
const kindsOf = ({ kinds }: ChainState) =>
  kinds.map(({ components }) => idsOf(components)).sort((a, b) => a[0] - b[0]);
const blocksOf = ({ kinds }: ChainState) =>
  kinds.flatMap(({ components }) => components.filter(isBlock).map(featureIdsOf));

/** Two categories that nearly agree, two reals along a line, and a real on its own. */
function pairsProblem(rowCount = 400) {
  const random = new Random(1);
  const rows = Array.from({ length: rowCount }, () => {
    const [level, x] = [random.below(3), random.normal()];
    const copy = random.uniform() < 0.9 ? level : random.below(3);
    return [level, copy, x, x + 0.3 * random.normal(), random.normal()];
  });
  const [category, real] = [{ model: "dd", levelCount: 3 }, { model: "nich" }] as const;
  return problemOf([category, category, real, real, real], rows);
}

/** Yes-or-no items, of which each follows one of `factors` hidden ones this often. */
function surveyProblem(items: number, factors: number, loading: number) {
  const random = new Random(2);
  const rows = Array.from({ length: 1000 }, () => {
    const hidden = Array.from({ length: factors }, () => random.below(2));
    return Array.from({ length: items }, (_, item) =>
      random.uniform() < loading ? hidden[item % factors] : random.below(2),
    );
  });
  return problemOf(Array(items).fill({ model: "bb" }), rows);
}

describe("the initialisations", () => {
  const [GUESSED, ONE] = [[[0, 1], [2, 3], [4]], [[0, 1, 2, 3, 4]]];

  it.each([
    [0, GUESSED, []],
    [1, ONE, [[2, 3]]],
    [
      2,
      [
        [0, 1],
        [2, 3, 4],
      ],
      [[2, 3]],
    ],
    [3, ONE, []],
    [4, GUESSED, []],
  ])("go by turns: sample %d", (sampleIndex, kinds, blocks) => {
    const state = initialised(pairsProblem(), { sampleIndex });
    expect([kindsOf(state), blocksOf(state)]).toEqual([kinds, blocks]);
    expect(state.rows).toHaveLength(0);
    expect(state.kinds.flatMap(({ groupSizes }) => [...groupSizes])).toEqual([]);
  });

  it("guess no kinds that the plan would not learn, and form no blocks in classic CrossCat", () => {
    expect(kindsOf(initialised(pairsProblem(), { kinds: "flat" }))).toEqual(ONE);
    const classic = initialised(pairsProblem(), { sampleIndex: 1, independent: true });
    expect(blocksOf(classic)).toEqual([]);
  });

  it("need no rows", () => {
    expect(kindsOf(initialised(pairsProblem(0)))).toEqual(ONE);
  });

  it("always guess the kinds of a wide table, from links too weak to be clear one by one", () => {
    // Two items of a factor correlate by 0.12, which is 0.007 nats a row.
    const state = initialised(surveyProblem(120, 4, 0.35), { sampleIndex: 3 });
    const items = Array.from({ length: 120 }, (_, item) => item);
    expect(kindsOf(state)).toEqual([0, 1, 2, 3].map((own) => items.filter((id) => id % 4 === own)));
  });

  it("find no communities in noise", () => {
    expect(initialised(surveyProblem(120, 4, 0)).kinds).toHaveLength(1);
  });
});
