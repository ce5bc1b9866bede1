import { describe, expect, it } from "vitest";
import { binInput, type BinnedInput } from "../../src/boost/trees/binning.js";
import type { Lesson } from "../../src/boost/trees/lesson.js";
import { trainTrees, type TreeSettings } from "../../src/boost/trees/train.js";
import {
  addScores,
  type BoostedTrees,
  classProbabilities,
  TreeRow,
} from "../../src/boost/trees/trees.js";
import { mean, sum, upTo } from "../../src/common/numbers.js";
import { Random } from "../../src/model/random.js";

const PLAIN: TreeSettings = {
  rounds: 1,
  leaves: 2,
  rate: 1,
  rowShare: 1,
  inputShare: 1,
  leastLeaf: 0.01,
  penalty: 0,
  levelPenalty: 0,
  randomCuts: false,
  linear: false,
};

const column = (count: number, cell: (row: number) => number): Float64Array =>
  Float64Array.from(upTo(count), cell);

function lessonOf(
  inputs: BinnedInput[],
  responses: Float64Array,
  more: Partial<Lesson> = {},
): Lesson {
  const rows = Int32Array.from(responses.keys());
  return { inputs, rows, responses, classCount: 0, weights: responses.map(() => 1), ...more };
}

const foldsOf = (rowCount: number): Lesson["folds"] => ({
  count: 3,
  ofRow: Uint8Array.from(upTo(rowCount), (row) => row % 3),
});

function scoresAt(
  model: BoostedTrees,
  inputs: readonly BinnedInput[],
  values: number[],
): Float64Array {
  const scores = new Float64Array(model.intercepts.length);
  addScores(
    model,
    new TreeRow(
      inputs.map(({ binning }) => binning),
      values,
    ),
    scores,
  );
  return scores;
}

const scoresOf = (model: BoostedTrees, { inputs }: Lesson, row: number): Float64Array =>
  scoresAt(
    model,
    inputs,
    inputs.map(({ values }) => values[row]),
  );

describe("a tree", () => {
  /** Every way to send some of an input's values left: cuts with the gaps on either side, or subsets. */
  function* splitsOf({ values, binning }: BinnedInput): Generator<(row: number) => boolean> {
    if ("cuts" in binning) {
      for (const cut of new Set(values))
        for (const gapsLeft of [false, true])
          yield (row) => (Number.isNaN(values[row]) ? gapsLeft : values[row] <= cut);
    } else {
      for (let subset = 0; subset < 2 ** 7; subset++)
        yield (row) => ((subset >> (Number.isNaN(values[row]) ? 6 : values[row])) & 1) === 1;
    }
  }

  /** Best-first growth by exhaustive search. Gives the weighted squared error that is left. */
  function leastError({ inputs, responses, weights }: Lesson, leafCount: number): number {
    const errorOf = (rows: number[]): number => {
      const centre =
        sum(rows.map((row) => weights[row] * responses[row])) /
        sum(rows.map((row) => weights[row]));
      return sum(rows.map((row) => weights[row] * (responses[row] - centre) ** 2));
    };
    const splits = inputs.flatMap((input) => [...splitsOf(input)]);
    let leaves = [[...responses.keys()]];
    while (leaves.length < leafCount) {
      const options = leaves.flatMap((leaf) =>
        splits.map((goesLeft) => {
          const sides = [leaf.filter(goesLeft), leaf.filter((row) => !goesLeft(row))];
          return { leaf, sides, gain: errorOf(leaf) - sum(sides.map(errorOf)) };
        }),
      );
      const best = options.reduce((a, b) => (b.gain > a.gain ? b : a));
      leaves = [...leaves.filter((leaf) => leaf !== best.leaf), ...best.sides];
    }
    return sum(leaves.map(errorOf));
  }

  it.each([1, 2, 3, 4])(
    "finds the splits of an exhaustive search, with gaps, levels and weights (%i)",
    (seed) => {
      const random = new Random(seed);
      const gappy = (count: number) =>
        column(61, () => (random.uniform() < 0.2 ? NaN : random.below(count)));
      const inputs = [
        binInput(gappy(12), "number"),
        binInput(gappy(6), "levels"),
        binInput(
          column(61, () => random.normal()),
          "number",
        ),
        binInput(gappy(2), "number"),
      ];
      const weights = column(61, () => 0.2 + random.gamma(1));
      const lesson = lessonOf(
        inputs,
        column(61, () => 1000 + random.normal()),
        { weights },
      );
      const [model] = trainTrees(lesson, { ...PLAIN, leaves: 6 }, random).models;
      const errors = lesson.responses.map(
        (y, row) => weights[row] * (y - scoresOf(model, lesson, row)[0]) ** 2,
      );
      expect(sum(errors) / leastError(lesson, 6)).toBeCloseTo(1, 4);
    },
  );

  it("sends a gap or a level that it never met with the greater side", () => {
    const codes = column(40, (row) => Number(row < 10));
    for (const kind of ["number", "levels"] as const) {
      const inputs = [binInput(codes, kind)];
      const [model] = trainTrees(
        lessonOf(
          inputs,
          codes.map((code) => 8 * code),
        ),
        PLAIN,
        new Random(1),
      ).models;
      expect(scoresAt(model, inputs, [NaN])[0]).toBe(0);
      expect(scoresAt(model, inputs, [7])[0]).toBe(kind === "number" ? 8 : 0);
    }
  });

  it("is a constant where nothing can be split", () => {
    const lesson = lessonOf(
      [
        binInput(
          column(9, () => 1),
          "number",
        ),
      ],
      column(9, (row) => row),
    );
    const [model] = trainTrees(lesson, { ...PLAIN, rounds: 3 }, new Random(1)).models;
    expect(scoresAt(model, lesson.inputs, [5])[0]).toBeCloseTo(4, 6);
  });
});

it("gives a heap a bin of its own, and never more bins than are allowed", () => {
  const values = column(3000, (row) => (row % 3 === 0 ? 1500.5 : row));
  const { bins } = binInput(values, "number", 32);
  expect(Math.max(...bins)).toBe(31);
  expect(bins.filter((bin) => bin === bins[0])).toHaveLength(1000);
  expect(
    Math.max(
      ...binInput(
        column(600, (row) => row),
        "levels",
      ).bins,
    ),
  ).toBe(255);
});

describe.each([2, 5])("%i classes", (classCount) => {
  const random = new Random(classCount);
  const cells = column(900, () => random.below(3));
  const truth = upTo(3).map(() => upTo(classCount).map(() => 0.3 + random.uniform()));
  const responses = cells.map((cell) => random.choose(truth[cell]));
  const weights = responses.map((y) => (y === 0 ? 1.5 : 0.8));
  const lesson = lessonOf([binInput(cells, "levels")], responses, { classCount, weights });

  it.each([
    ["trees", { rounds: 80, leaves: 3, rate: 0.3 }],
    ["the linear part", { rounds: 0, linear: true }],
  ])("get their weighted shares in each cell from %s", (_, settings) => {
    const [model] = trainTrees(lesson, { ...PLAIN, ...settings }, random).models;
    for (const cell of upTo(3)) {
      const masses = upTo(classCount).map((k) =>
        sum(weights.filter((_, row) => cells[row] === cell && responses[row] === k)),
      );
      classProbabilities(scoresAt(model, lesson.inputs, [cell])).forEach((probability, k) =>
        expect(probability).toBeCloseTo(masses[k] / sum(masses), 2),
      );
    }
  });
});

it("follows a plane between the cuts of its bins", () => {
  const random = new Random(1);
  const [a, b] = [0, 1].map(() => column(400, () => random.uniform()));
  const inputs = [a, b].map((values) => binInput(values, "number", 8));
  const lesson = lessonOf(
    inputs,
    a.map((value, row) => 3 * value - 2 * b[row]),
    { folds: foldsOf(400) },
  );
  const { heldOut } = trainTrees(lesson, { ...PLAIN, rounds: 0, linear: true }, random);
  expect(
    mean([...heldOut.map((score, row) => Math.abs(score - lesson.responses[row]))]),
  ).toBeLessThan(0.01);
});

describe.each([0, 2, 6])("cross-validation with %i classes", (classCount) => {
  const random = new Random(7);
  const inputs = [
    binInput(
      column(301, () => random.normal()),
      "number",
    ),
    binInput(
      column(301, () => (random.uniform() < 0.1 ? NaN : random.below(40))),
      "levels",
    ),
  ];
  const signal = column(
    301,
    (row) => Math.sin(2 * inputs[0].values[row]) + (inputs[1].values[row] % 2 || 0),
  );
  const responses = signal.map((value) =>
    classCount ? Math.floor(2 * value + 2) % classCount : value,
  );
  const lesson = lessonOf(inputs, responses, { classCount, folds: foldsOf(301) });
  const settings = {
    ...PLAIN,
    rounds: 12,
    leaves: 8,
    rate: 0.2,
    penalty: 1,
    rowShare: 0.7,
    linear: true,
  };

  it.each([false, true])(
    "reports the scores of each fold's own model (random cuts: %s)",
    (randomCuts) => {
      const { models, heldOut } = trainTrees(lesson, { ...settings, randomCuts }, new Random(1));
      const expected = upTo(301).flatMap((row) => [...scoresOf(models[row % 3], lesson, row)]);
      expect(models[0].starts.length).toBeGreaterThan(0);
      expect(Math.max(...expected.map((score, at) => Math.abs(score - heldOut[at])))).toBeLessThan(
        1e-4,
      );
    },
  );

  it("never lets a model see its own fold", () => {
    const shuffled = responses.map((y, row) => (row % 3 === 1 ? responses[300 - row] : y));
    const [first, second] = [responses, shuffled].map((each) => {
      const { models } = trainTrees(
        { ...lesson, responses: each },
        { ...settings, linear: false },
        new Random(1),
      );
      // All folds stop together, so only the first tree's leaves are sure to be in both.
      return models.map(({ splits }) => [...splits.subarray(0, 28)]);
    });
    expect(second[1]).toEqual(first[1]);
    expect(second[0]).not.toEqual(first[0]);
  });
});

it("stops early on noise", () => {
  const random = new Random(1);
  const noise = () => column(600, () => random.normal());
  const lesson = lessonOf([binInput(noise(), "number")], noise(), { folds: foldsOf(600) });
  const { models, roundsGrown } = trainTrees(
    lesson,
    { ...PLAIN, rounds: 500, leaves: 16, rate: 0.1 },
    random,
  );
  expect(models[0].starts).toHaveLength(0);
  expect(roundsGrown).toBeLessThan(30);
});
