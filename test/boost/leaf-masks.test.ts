import { expect, it } from "vitest";
import { binInput } from "../../src/boost/trees/binning.js";
import { LeafMasks } from "../../src/boost/trees/leaf-masks.js";
import { trainTrees } from "../../src/boost/trees/train.js";
import { addScores, outputCountOf, TreeRow } from "../../src/boost/trees/trees.js";
import { upTo } from "../../src/common/numbers.js";
import { Random } from "../../src/model/random.js";
import { BOOSTER } from "../../src/preql/synthesize/strata.js";

it.each([
  { classCount: 0, leastLeaf: 1 },
  { classCount: 3, leastLeaf: 0.1 },
  { classCount: 0, leastLeaf: 1000 },
])("scores as a walk through the trees does: %j", ({ classCount, leastLeaf }) => {
  const [random, rows] = [new Random(1), Int32Array.from(upTo(400))];
  const column = (cell: () => number) =>
    Float64Array.from(rows, () => (random.uniform() < 0.1 ? NaN : cell()));
  const values = [column(() => random.normal()), column(() => random.below(20))];
  const inputs = [binInput(values[0], "number"), binInput(values[1], "levels")];
  const responses = Float64Array.from(rows, () => random.below(3));
  const lesson = { inputs, rows, responses, classCount, weights: responses.map(() => 1) };
  const [trees] = trainTrees(
    lesson,
    { ...BOOSTER, leaves: 32, rounds: 5, leastLeaf },
    random,
  ).models;

  const [binnings, bins] = [inputs.map((each) => each.binning), inputs.map((each) => each.bins)];
  const walked = [...rows].flatMap((row) => {
    const scores = new Float64Array(outputCountOf(classCount));
    addScores(trees, new TreeRow(binnings, [values[0][row], values[1][row]]), scores);
    return [...scores];
  });
  expect([...new LeafMasks(trees, binnings).scores(bins, rows)]).toEqual(walked);
});
