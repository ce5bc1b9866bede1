import { expect, test } from "vitest";
import { QueryMemory } from "../../src/kernels/query.js";
import type { Feature } from "../../src/model/feature.js";
import { MultivariateStudent } from "../../src/model/features/block/multivariate-student.js";
import { blockScorer } from "../../src/model/features/block/scorer.js";
import { Axis } from "../../src/model/features/real/axis.js";
import { TableBatch } from "../../src/model/predictive/batch.js";
import { nothingKnown } from "../../src/model/predictive/known.js";
import { Student } from "../../src/model/predictive/laws/student.js";
import { Random } from "../../src/model/random.js";
import { logSumExp } from "../../src/model/special.js";
import { straightWarp } from "../../src/model/warp.js";

const memory = new QueryMemory();
const { kernels } = memory;
const random = new Random(8);
const place = (values: number[]): number => {
  const slot = memory.allocate(values.length);
  memory.doubles.set(values, slot);
  return slot;
};

test("the log holds 13 digits at every magnitude", () => {
  const groups = place([0, 0, 1, 1, 1, 1, 0, 0]);
  for (let trial = 0; trial < 500; trial++) {
    const t = 10 ** (trial % 2 ? 100 * random.uniform() : 2 * random.uniform() - 1);
    const scores = place([0, 0]);
    kernels.addStudents(scores, 1, 2, place([t]), place([0]), groups, 1);
    expect(memory.doubles[scores] / Math.log1p(t * t)).toBeCloseTo(1, 12);
  }
});

test("scores are exponentiated and summed to 12 digits", () => {
  const outputs = memory.allocate(2);
  for (let trial = 0; trial < 100; trial++) {
    const values = [-Infinity, ...Array.from({ length: 9 }, () => 1000 - 40 * random.uniform())];
    const scores = place(values);
    kernels.exponentiate(scores, 1, 10, outputs);
    expect(memory.doubles[outputs]).toBeCloseTo(logSumExp(values), 11);
    expect(memory.doubles[scores]).toBe(0);
    expect(memory.doubles[scores + 1] / Math.exp(values[1] - Math.max(...values))).toBeCloseTo(
      1,
      12,
    );
  }
  kernels.exponentiate(place([-Infinity, -Infinity]), 1, 2, outputs);
  expect(memory.doubles[outputs]).toBe(-Infinity);
});

test.each([0.05, 0.5, 1, 2.3, 7, 19.9, 20, 40, 1e3, 1e5])(
  "the cdf of a Student-t with %f degrees is within 1e-10",
  (degrees) => {
    const law = new Student(1, 2 * Math.sqrt(degrees), degrees);
    const terms = memory.allocate(12);
    memory.setPaired(terms, 6, 0, [
      law.location,
      1 / law.width,
      -(degrees + 1) / 2,
      law.logPeak,
      1,
    ]);
    memory.setPaired(terms, 6, 1, [0, 1, -50, 0, 0]);
    const outputs = memory.allocate(4);
    for (let position = -12; position < 12; position += 0.13) {
      const x = 1 + Math.sinh(position);
      const exact = Math.exp(law.logMass([{ low: -Infinity, high: x }]));
      memory.doubles[outputs + 2] = x;
      kernels.sumStudents(terms, 2, outputs, 1);
      expect(Math.abs(memory.doubles[outputs] - exact)).toBeLessThan(1e-10);
      expect(Math.abs(memory.doubles[outputs + 1] - Math.exp(law.logDensity(x)))).toBeLessThan(
        1e-10,
      );
    }
  },
);

test.each(
  [2, 7, 32].flatMap((size) => [
    [size, 3],
    [size, 1],
  ]),
)("a block of %i, with one in %i rows whole, scores each as its marginal does", (size, every) => {
  const ids = Array.from({ length: size }, (_, id) => id);
  const laws = [3, 200].map((degrees) => {
    const loadings = ids.map(() => [random.normal(), random.normal()]);
    const shape = loadings.flatMap((a, i) =>
      loadings.map((b, j) => a[0] * b[0] + a[1] * b[1] + (i === j ? 1e-3 : 0)),
    );
    return new MultivariateStudent(
      ids.map(() => random.normal()),
      shape,
      degrees,
    );
  });
  const members = ids.map((featureId) => ({ featureId, axis: new Axis(straightWarp(0, 1)) }));
  // Rows come in pairs with the same gaps, which share a factorisation. Whole ones lie between.
  const patterns = Array.from({ length: 23 }, (_, i) =>
    ids.filter(() => i % every === 0 || random.uniform() < i / 20),
  );
  const rows = patterns.flatMap((seen) =>
    [0, 1].map(() => ids.map((id) => (seen.includes(id) ? random.normal() : NaN))),
  );
  const scores = memory.allocate(2 * rows.length);
  const features = ids.map((id): Feature => ({ name: `x${id}`, model: "nich" }));
  const columns = ids.map((id) => Float64Array.from(rows, (row) => row[id]));
  const table = { rowCount: rows.length, rowIds: new Float64Array(0), columns };
  const batch = new TableBatch(features, nothingKnown(features)).load(table, [...rows.keys()], ids);
  blockScorer(members, laws, memory)(batch, scores);
  rows.forEach((values, row) => {
    const seen = patterns[row >> 1];
    laws.forEach((law, group) => {
      const expected = law.select(seen).logDensity(Float64Array.from(seen, (id) => values[id]));
      expect(memory.doubles[scores + 2 * row + group]).toBeCloseTo(expected, 7);
      expect(law.logDensity(Float64Array.from(values))).toBeCloseTo(expected, 7);
    });
  });
});
