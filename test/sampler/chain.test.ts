import { describe, expect, it } from "vitest";
import type { Feature } from "../../src/model/feature.js";
import { createEnsemble } from "../../src/model/predictive/ensemble.js";
import { Random } from "../../src/model/random.js";
import { type AssignedSample, featureIdsOf } from "../../src/model/sample.js";
import { mixedFeatures } from "../../src/runner/steps/generate/plant.js";
import { Chain } from "../../src/sampler/chain.js";
import { MOVES, type Problem } from "../../src/sampler/plan.js";
import { generateTable } from "../runner/steps/generate/planted.js";
import { finish, fitted, mixedProblem, planOf, problemOf } from "./tables.js";

const componentsOf = ({ sample }: AssignedSample) =>
  sample.kinds.flatMap(({ components }) => components);
const blocksOf = (result: AssignedSample) =>
  componentsOf(result)
    .filter(({ model }) => model === "niw")
    .map(featureIdsOf);
const logpOf = ({ features, table }: Problem, { sample }: AssignedSample) =>
  createEnsemble(features, [sample]).given().logProbabilities(table);
const mean = (values: Float64Array) => values.reduce((a, b) => a + b) / values.length;

/** The share of pairs of rows on which two groupings agree. */
function agreement(first: Int32Array, second: Int32Array) {
  let same = 0;
  for (let i = 0; i < first.length; i++) {
    for (let j = 0; j < i; j++)
      same += Number((first[i] === first[j]) === (second[i] === second[j]));
  }
  return (2 * same) / (first.length * (first.length - 1));
}

describe("a chain", () => {
  const schedule = { extraPasses: 40, smallDataSize: 4e3, bigDataSize: 1e9 };

  it.each([
    ["counted work", { work: 2e8 }],
    ["a schedule", { schedule }],
  ])("recovers planted kinds and groups under %s", (_name, budget) => {
    const planted = generateTable(mixedFeatures(24), {
      rowCount: 500,
      kinds: 3,
      groups: 4,
      density: 0.9,
      seed: 2,
    });
    const { sample, assignments } = fitted(
      { features: [...planted.features], table: planted.table },
      { budget },
    );
    const found = sample.kinds.map(({ components }) =>
      components
        .flatMap(featureIdsOf)
        .sort((a, b) => a - b)
        .join(),
    );
    expect(found.toSorted()).toEqual(
      planted.kinds.map(({ featureIds }) => featureIds.join()).sort(),
    );
    planted.kinds.forEach(({ featureIds }, kind) => {
      expect(
        agreement(assignments.groupIds[found.indexOf(featureIds.join())], planted.groupIds[kind]),
      ).toBeGreaterThan(0.95);
    });
  });

  it("goes on from a checkpoint at any round exactly as it would have", () => {
    const problem = mixedProblem(120);
    let chain = Chain.start(problem, planOf());
    for (let round = 0; !chain.finished; round++) {
      if (round % 5 === 0)
        chain = Chain.resume(problem, planOf(), structuredClone(chain.checkpoint()));
      chain.status();
      chain.step();
    }
    expect(chain.result()).toEqual(fitted(problem));
  });

  it("gives other seeds and samples other results", () => {
    const problem = mixedProblem(40);
    const samples = [{}, { seed: 1 }, { sampleIndex: 1 }].map((plan) =>
      JSON.stringify(fitted(problem, { ...plan, budget: { work: 3e6 } }).sample),
    );
    expect(new Set(samples).size).toBe(3);
  });

  it.each([
    [1e-146, 0],
    [1e150, 0],
    [1 / 128, 1e9],
  ])("learns as much from reals scaled by %s and shifted by %s", (scale, shift) => {
    for (const independent of [false, true]) {
      const [plain, moved] = [mixedProblem(150), mixedProblem(150)];
      for (const id of [4, 5, 6, 7]) {
        moved.features[id] = {
          ...moved.features[id],
          step: 0.01 * scale,
          lower: id === 4 ? shift : undefined,
        };
        moved.table.columns[id].set(plain.table.columns[id].map((x) => x * scale + shift));
      }
      const reals = [4, 5, 6, 7].reduce(
        (count, id) => count + plain.table.columns[id].filter((x) => x === x).length,
        0,
      );
      const [before, after] = [plain, moved].map((problem) =>
        mean(logpOf(problem, fitted(problem, { independent }))),
      );
      expect(Math.abs(after + (reals / 150) * Math.log(scale) - before)).toBeLessThan(0.3);
    }
  });

  it.each<[string, Omit<Feature, "name">, (row: number) => number]>([
    ["a constant", { model: "nich", lower: 5, upper: 5, step: 1 }, () => 5],
    ["a constant without a step", { model: "nich" }, () => 5],
    ["values on a bound without a step", { model: "nich", lower: 0 }, (row) => row % 3],
    [
      "values far from their bound",
      { model: "nich", lower: 0, step: 1e-6 },
      (row) => 1e9 + 0.01 * Math.cos(row * row),
    ],
    ["no value", { model: "nich" }, () => NaN],
    ["one value", { model: "nich", step: 0.1 }, (row) => (row === 7 ? 2.5 : NaN)],
    ["one wild value", { model: "nich", step: 1 }, (row) => (row === 7 ? 1e15 : row)],
    ["huge counts", { model: "gp" }, (row) => [200, 1e6, 2 ** 31, 2 ** 32 + 1][row % 4]],
    ["only zero counts", { model: "gp" }, () => 0],
    ["one level", { model: "dd", levelCount: 1 }, () => 0],
    ["no level", { model: "dpd", levelCount: 0 }, () => NaN],
    ["unused levels", { model: "dpd", levelCount: 9 }, (row) => row % 2],
  ])("stays finite on %s", (_name, feature, cell) => {
    const rows = Array.from({ length: 60 }, (_, row) => [cell(row), Math.sin(row)]);
    const problem = problemOf([feature, { model: "nich" }], rows);
    for (const plan of [{}, { moves: [...MOVES] }, { independent: true }]) {
      const chain = Chain.start(problem, planOf({ ...plan, budget: { work: 6e6 } }));
      const result = finish(chain);
      expect(Number.isFinite(chain.status().score)).toBe(true);
      expect(Array.from(logpOf(problem, result)).filter((logp) => !Number.isFinite(logp))).toEqual(
        [],
      );
    }
  });

  it("draws values near data that lie far from their bound", () => {
    const random = new Random(1);
    const problem = problemOf(
      [{ model: "nich", lower: 0, step: 1e-6 }],
      Array.from({ length: 200 }, () => [1e9 + 0.01 * random.normal()]),
    );
    const values = createEnsemble(problem.features, [fitted(problem).sample])
      .given()
      .distribution(0);
    expect(values.quantile(0.975) - 1e9).toBeCloseTo(0.02, 2);
  });

  it("puts the mode among the data, not on a bound that holds the far tail", () => {
    const random = new Random(2);
    const rows = Array.from({ length: 300 }, (_, row) => [
      row ? Math.abs(50 + 20 * random.normal()) : 0,
    ]);
    const problem = problemOf([{ model: "nich", lower: 0, step: 0.01, warp: "none" }], rows);
    const mode = createEnsemble(problem.features, [fitted(problem).sample])
      .given()
      .distribution(0)
      .mode();
    expect(Math.abs(mode - 50)).toBeLessThan(15);
  });

  it("fits one row, and none", () => {
    for (const rowCount of [1, 0]) {
      const { sample } = fitted(mixedProblem(rowCount), { budget: { work: 1e6 } });
      expect(sample.kinds.map(({ groupSizes }) => groupSizes.length)).toEqual(
        sample.kinds.map(() => rowCount),
      );
      expect(sample.kinds.flatMap(({ components }) => components)).toHaveLength(8);
    }
  });

  it("counts a row of weight 3 three times, and fractions on average", () => {
    const problem = mixedProblem(90);
    problem.table.weights = problem.table.rowIds.map((row) => [3, 0.25, 1.75][row % 3]);
    const { sample, assignments } = fitted(problem);
    const copies = Array.from(assignments.copies!);
    expect(copies.filter((_, row) => row % 3 === 0)).toEqual(Array(30).fill(3));
    expect(copies.reduce((a, b) => a + b)).toBe(150);
    sample.kinds.forEach(({ groupSizes }, kind) => {
      const counted = assignments.groupIds[kind].filter((_, entry) => copies[entry] !== 0);
      expect(groupSizes).toEqual(
        groupSizes.map((_, group) => counted.filter((id) => id === group).length),
      );
    });
  });

  it("keeps kinds fixed, or makes them one, when it continues a sample", () => {
    const planted = generateTable(mixedFeatures(10), { rowCount: 200, kinds: 2, seed: 1 });
    const problem = { features: [...planted.features], table: planted.table };
    const start = fitted(problem);
    const kindsOf = ({ sample }: AssignedSample) =>
      sample.kinds.map(({ components }) => components.flatMap(featureIdsOf));
    expect(kindsOf(start).length).toBeGreaterThan(1);
    expect(kindsOf(finish(Chain.from(problem, planOf({ kinds: "fixed" }), start)))).toEqual(
      kindsOf(start),
    );
    expect(kindsOf(finish(Chain.from(problem, planOf({ kinds: "flat" }), start)))).toHaveLength(1);
  });
});

describe("blocks and warps", () => {
  it("join the reals that lie along a line, and no other", () => {
    expect(blocksOf(fitted(mixedProblem(300), { budget: { work: 1e8 } }))).toEqual([[5, 6, 7]]);
  });

  it("are judged on all the rows, even by a short chain, so a weak correlation is found", () => {
    const random = new Random(1);
    const rows = Array.from({ length: 400 }, () => {
      const [group, shared] = [random.below(6), random.normal()];
      const reals = [1, 2, 3, 4].map((k) => 6 * ((k * group) % 7) + 0.5 * shared + random.normal());
      return [group, ...reals];
    });
    const real = { model: "nich" } as const;
    const problem = problemOf([{ model: "dd", levelCount: 6 }, real, real, real, real], rows);
    for (let sampleIndex = 0; sampleIndex < 8; sampleIndex++)
      expect(blocksOf(fitted(problem, { sampleIndex, budget: { work: 2e7 } })).flat()).toHaveLength(
        4,
      );
  });

  it("are absent from classic CrossCat", () => {
    const components = componentsOf(fitted(mixedProblem(100), { independent: true }));
    expect(
      components.filter((component) => component.model === "niw" || "warp" in component),
    ).toEqual([]);
  });

  it("follow a codebook", () => {
    const problem = mixedProblem(200);
    Object.assign(problem.features[4], { block: "pair" });
    Object.assign(problem.features[5], { block: "pair" });
    Object.assign(problem.features[6], { block: false });
    expect(blocksOf(fitted(problem))).toEqual([[4, 5]]);
  });

  it("find a power law, and stay finite on an exact total", () => {
    const random = new Random(6);
    const rowsOf = (count: number) =>
      Array.from({ length: count }, () => {
        const [size, a, b] = [random.normal(), random.normal(), random.normal()];
        return [Math.exp(size), Math.exp(3 * size + 0.1 * random.normal()), a, b, a + b];
      });
    const features = [
      { model: "nich", lower: 0 },
      { model: "nich", lower: 0 },
      { model: "nich" },
      { model: "nich" },
      { model: "nich" },
    ] as const;
    const [train, test] = [
      problemOf([...features], rowsOf(400)),
      problemOf([...features], rowsOf(200)),
    ];
    const { sample } = fitted(train, { budget: { work: 1.5e8 } });
    const model = createEnsemble(train.features, [sample]).given();
    // Two Gaussians of deviation 1 and 0.1; the Jacobian's mean is 0.
    const truth = -Math.log(2 * Math.PI * Math.E * 0.1);
    const jacobians =
      test.table.columns[0].reduce(
        (sum, x, row) => sum + Math.log(x * test.table.columns[1][row]),
        0,
      ) / 200;
    expect(
      mean(model.logProbabilities(test.table, { featureIds: [0, 1] })) + jacobians,
    ).toBeGreaterThan(truth - 0.3);
    const total = mean(model.logProbabilities(test.table, { featureIds: [2, 3, 4] }));
    expect(total).toBeGreaterThan(0);
    expect(total).toBeLessThan(30);
  });
});
