import { expect, test } from "vitest";
import { createEnsemble } from "../../../src/model/predictive/ensemble.js";
import { logSumExp } from "../../../src/model/special.js";
import { warp } from "../../../src/model/warp.js";
import {
  ALL,
  ASSIGNMENTS,
  BENT,
  between,
  BOUNDED,
  COLOUR,
  facts,
  FEATURES,
  FITTED,
  type Fitted,
  groupsOf,
  PLAIN,
  ROWS,
  sampleOf,
  SAMPLES,
  TABLE,
  TAG,
  tableOf,
  VISITS,
  W,
  warpOf,
  X,
  Y,
} from "./fixture.js";
import { logJoints, logPredictive, logProbabilityIn } from "./reference.js";

const ensemble = createEnsemble(FEATURES, SAMPLES);
const trainingOf = (table = TABLE, assignments = ASSIGNMENTS) =>
  createEnsemble(FEATURES, SAMPLES, { table: () => table, assignments: (at) => assignments[at] })
    .training!;
const stored = trainingOf();
const sets = [...ALL.map((id) => [id]), [COLOUR, PLAIN, X]];
const without = (values: Float64Array, ids: number[]): Float64Array =>
  values.map((value, id) => (ids.includes(id) ? NaN : value));
const forgetting = (row: number): Fitted[] =>
  FITTED.map(({ layout, entries }) => ({ layout, entries: entries.toSpliced(row, 1) }));

// The last row is alone in a group, and the others include gaps in the blocks.
test.each([0, 1, 5, 33, 36])("row %i is held out as if the samples had never seen it", (row) => {
  const fitted = forgetting(row);
  const whole = logProbabilityIn(fitted, ROWS[row]);
  const batched = stored.heldOutLogProbabilities(sets).subarray(row * sets.length);
  sets.forEach((set, at) => {
    if (set.every((id) => Number.isNaN(ROWS[row][id]))) return expect(batched[at]).toBeNaN();
    const expected = whole - logProbabilityIn(fitted, without(ROWS[row], set));
    expect(batched[at]).toBeCloseTo(expected, 6);
    expect(stored.heldOut(row, set).logProbability({ values: ROWS[row] })).toBeCloseTo(expected, 6);
  });
  for (const id of [VISITS, PLAIN, Y]) {
    const refitted = createEnsemble(FEATURES, fitted.map(sampleOf)).given({
      values: without(ROWS[row], [id]),
    });
    expect(stored.heldOut(row, [id]).distribution(id).cdf(2)).toBeCloseTo(
      refitted.distribution(id).cdf(2),
      7,
    );
  }
});

test("nothing is taken out for a row that a sample counts 0 times", () => {
  const copies = new Int32Array(ROWS.length);
  const uncounted = trainingOf(
    TABLE,
    ASSIGNMENTS.map((assignments) => ({ ...assignments, copies })),
  );
  const expected = logProbabilityIn(FITTED, ROWS[4]);
  expect(uncounted.heldOutLogProbabilities([ALL], [4])[0]).toBeCloseTo(expected, 7);
});

test.each([PLAIN, VISITS, W, X])("a stored row's feature %i comes from its groups", (id) => {
  const row = 7;
  const others = without(ROWS[row], [id]);
  const proposed = others.with(id, 2);
  const scores = FITTED.map((fitted) => {
    const kind = fitted.layout.findIndex((components) => components.flat().includes(id));
    const component = fitted.layout[kind].find((ids) => ids.includes(id))!;
    const group = groupsOf(fitted, kind)[fitted.entries[row].groups[kind]];
    return logPredictive(component, group, proposed) - logPredictive(component, group, others);
  });
  const conditional = stored.asFitted(row, [id]);
  expect(conditional.logProbability(facts({ [id]: 2 }))).toBeCloseTo(
    logSumExp(scores) - Math.log(2),
    7,
  );
  expect(conditional.distribution(id).cdf(2)).toBeCloseTo(
    Math.exp(conditional.logProbability(facts({ [id]: between(-Infinity, 2) }))),
    8,
  );
});

test("score_derivative averages over the groups that the new row may join", () => {
  const update = Float64Array.of(1, 0, 1, 4, 1.5, 2, 1.4, 1, 1.5, -1, 0.3);
  const fitted = FITTED[0];
  const cells = ALL.map((id) => {
    const shape = warpOf(id, id >= W);
    return shape ? warp(shape, update[id]) : update[id];
  });
  const [first, second] = [0, 1].map((kind) => {
    const joints = logJoints(fitted, kind, update);
    return joints.map((joint) => joint - logSumExp(joints));
  });
  const rows = ROWS.slice(0, 3);
  const found = ensemble.select([0]).scoreDerivatives(update, tableOf(rows));
  rows.forEach((values, row) => {
    const terms = first.flatMap((a, g) =>
      second.map(
        (b, h) =>
          a +
          b +
          logProbabilityIn(
            [{ ...fitted, entries: [...fitted.entries, { groups: [g, h], cells }] }],
            values,
          ),
      ),
    );
    expect(found[row]).toBeCloseTo(
      ROWS.length * (logSumExp(terms) - logProbabilityIn([fitted], values)),
      5,
    );
  });
});

test.each([COLOUR, TAG])("the quick levels of feature %i are those of the row's groups", (id) => {
  for (const row of [0, 7, 36]) {
    const conditional = stored.asFitted(row, [id]);
    const quick = conditional.distribution(id);
    const [first, second] = SAMPLES.map(
      (_, sample) => conditional.inSample(sample).distribution(id).probabilities!,
    );
    expect(quick.probabilities).toEqual(
      first.map((p, code) => expect.closeTo((p + second[code]) / 2, 12)),
    );
    const distance = first.reduce((total, p, code) => total + Math.abs(p - second[code]) / 2, 0);
    expect(quick.disagreement!()).toBeCloseTo(distance, 12);
  }
});

test.each([PLAIN, BOUNDED, BENT, W, X, Y])(
  "the quick way to stored real %i agrees with the general one",
  (id) => {
    const table = tableOf([...ROWS.slice(0, -1), ROWS[7].with(Y, 1e9)]);
    const withOutlier = trainingOf(table, ASSIGNMENTS);
    for (let row = 0; row < table.rowCount; row++) {
      const conditional = withOutlier.asFitted(row, [id]);
      const quick = conditional.distribution(id);
      const general = conditional.given({}).distribution(id);
      for (const share of [0.05, 0.5, 0.99])
        expect(general.cdf(quick.quantile(share))).toBeCloseTo(share, 7);
      expect(quick.logDensity(2)).toBeCloseTo(general.logDensity(2), 9);
    }
  },
);

test.each([W, X, Y])(
  "the samples' disagreement on stored real %i is their total variation",
  (id) => {
    let greatest = 0;
    for (const row of [0, 3, 7, 36]) {
      const conditional = stored.asFitted(row, [id]);
      const [first, second] = SAMPLES.map((_, sample) =>
        conditional.inSample(sample).distribution(id),
      );
      let distance = 0;
      for (let step = 0, gap = 0; step <= 4000; step++) {
        const x = Math.sinh((step - 2000) / 200);
        const next = step < 4000 ? first.cdf(x) - second.cdf(x) : 0;
        distance += Math.abs(next - gap) / 2;
        gap = next;
      }
      const shortfall = distance - conditional.distribution(id).disagreement!()!;
      expect(shortfall).toBeGreaterThan(-1e-4);
      expect(shortfall).toBeLessThan(0.005);
      greatest = Math.max(greatest, distance);
    }
    expect(greatest).toBeGreaterThan(0.02);
  },
);
