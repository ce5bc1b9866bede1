import { describe, expect, it } from "vitest";
import { readRow } from "../../src/model/feature-table.js";
import { Random } from "../../src/model/random.js";
import { type AssignedSample, featureIdsOf, isJoint } from "../../src/model/sample.js";
import { Absorber } from "../../src/sampler/absorber.js";
import { Chain } from "../../src/sampler/chain.js";
import type { Problem } from "../../src/sampler/plan.js";
import { reviseSample } from "../../src/sampler/revise.js";
import {
  COUNT,
  FEE,
  FEES,
  LEVEL,
  linkedProblem,
  modelOf,
  OPEN_LEVEL,
  ORDER,
  problem,
  RANK,
  rowWith,
  samples,
  tableOf,
  treesOf,
} from "../model/features/tree-fixture.js";
import { finish, fitted, initialised, planOf, problemOf } from "./tables.js";

const rowsOf = ({ table }: Problem) =>
  Array.from({ length: table.rowCount }, (_, row) => [...readRow(table, row)]);
const kindOf = ({ sample }: AssignedSample, id: number) =>
  sample.kinds.findIndex(({ components }) => components.flatMap(featureIdsOf).includes(id));
const STARTS = [0, 1, 2, 3];

describe("a count", () => {
  const random = new Random(1);
  /** Nearly always 1, as the passengers in a cab are. */
  const rows = Array.from({ length: 600 }, () => [
    random.uniform() < 0.75 ? 1 : random.uniform() < 0.05 ? 0 : 2 + random.below(4),
  ]);
  const ofNone = (own: Problem, independent = false) =>
    modelOf([fitted(own, { independent, budget: { work: 5e6 } })], own)
      .given()
      .distribution(0)
      .cdf(0);

  it("can be narrower than a Poisson", () => {
    expect(ofNone(problemOf([{ model: "gp" }], rows))).toBeLessThan(0.03);
  });

  it("stays Poisson when it is declared so, and in classic CrossCat", () => {
    expect(ofNone(problemOf([{ model: "gp", isPoisson: true }], rows))).toBeGreaterThan(0.15);
    expect(ofNone(problemOf([{ model: "gp" }], rows), true)).toBeGreaterThan(0.15);
  });
});

it("makes no tree and no tie in classic CrossCat", () => {
  expect(initialised(problem, { independent: true }).bundles).toBeUndefined();
  const { sample } = fitted(problem, { independent: true, budget: { work: 5e6 } });
  expect(sample.kinds.flatMap(({ components }) => components).some(isJoint)).toBe(false);
});

it("lends an ordinal's level the strength of its neighbour", () => {
  const random = new Random(1);
  // Each of many small groups keeps to a stretch of a scale of 16, whose codes are in no order.
  const order = Array.from({ length: 16 }, (_, rank) => (5 * rank) % 16);
  const rows = Array.from({ length: 150 }, () => {
    const group = random.below(24);
    const rank = Math.round(((7 * group) % 16) + 1.5 * random.normal());
    return [group, order[Math.min(Math.max(rank, 0), 15)], 10 * group + random.normal()];
  });
  const heldOut = (ordinal: object) => {
    const own = problemOf(
      [
        { model: "dd", levelCount: 24 },
        { model: "dd", levelCount: 16, ...ordinal },
        { model: "nich" },
      ],
      rows,
    );
    const fits = [0, 2].map((sampleIndex) => fitted(own, { sampleIndex, budget: { work: 2e7 } }));
    return (
      modelOf(fits, own)
        .training!.heldOutLogProbabilities([[1]])
        .reduce((a, b) => a + b) / rows.length
    );
  };
  expect(heldOut({ order })).toBeGreaterThan(heldOut({}) + 0.05);
});

it.each(STARTS)(
  "keeps two clearly linked reals in one kind, though each has groups of its own: start %i",
  (sampleIndex) => {
    const random = new Random(2);
    const rows = Array.from({ length: 700 }, () => {
      const first = random.below(8);
      const second = random.uniform() < 0.3 ? first : random.below(8);
      // Scrambled, so that no straight line does the groups' work.
      return [first, (3 * first) % 8, second, (5 * second) % 8].map(
        (centre) => centre + 0.05 * random.normal(),
      );
    });
    const fit = fitted(problemOf(Array(4).fill({ model: "nich" }), rows), {
      sampleIndex,
      budget: { work: 2e7 },
    });
    expect(kindOf(fit, 0)).toBe(kindOf(fit, 2));
  },
);

it("gives a real with two sides around a hole their dependence on another", () => {
  const random = new Random(3);
  const rows = Array.from({ length: 1500 }, () => {
    const width = Math.exp(0.5 * random.normal());
    return [width, (random.uniform() < 0.5 ? -width : width) * Math.exp(0.2 * random.normal())];
  });
  const own = problemOf([{ model: "nich" }, { model: "nich" }], rows);
  const model = modelOf([fitted(own, { budget: { work: 6e7 } })], own);
  const side = model.given({ values: Float64Array.of(2, NaN) }).distribution(1);
  expect(side.cdf(1) - side.cdf(-1)).toBeLessThan(0.05);
  expect(side.cdf(0)).toBeCloseTo(0.5, 0.5);
});

it("gives a rating in a block the shares of its values", () => {
  const random = new Random(4);
  const rows = Array.from({ length: 3000 }, () => {
    const x = random.normal();
    const felt = x + random.normal();
    return [x, [-2.5, -0.3, 1.6, 1.9].filter((cut) => felt > cut).length];
  });
  const own = problemOf([{ model: "nich" }, { model: "nich", step: 1, lower: 0, upper: 4 }], rows);
  const rating = modelOf([fitted(own, { sampleIndex: 1, budget: { work: 5e7 } })], own)
    .given()
    .distribution(1);
  for (const value of [0, 1, 2, 3])
    expect(
      Math.abs(rating.cdf(value + 0.5) - rows.filter((row) => row[1] <= value).length / 3000),
    ).toBeLessThan(0.02);
});

it("resumes a chain with trees exactly", () => {
  const plan = planOf({ sampleIndex: 1, budget: { work: 2e7 } });
  const chain = Chain.start(problem, plan);
  while (chain.progress < 0.5) chain.step();
  expect(finish(Chain.resume(problem, plan, structuredClone(chain.checkpoint())))).toEqual(
    samples[1],
  );
});

describe("a tree", () => {
  const linkOf = (fit: AssignedSample, own: Problem) =>
    modelOf([fit], own)
      .given({ values: rowWith({ [LEVEL]: 1 }).slice(0, own.features.length) })
      .distribution(OPEN_LEVEL).probabilities![1];
  const more = rowsOf(linkedProblem(300, 2)).map((row, at) =>
    at % 10 === 0 ? row.with(OPEN_LEVEL, 2).with(RANK, 5) : row,
  );
  const features = problem.features.map((feature, id) =>
    id === OPEN_LEVEL || id === RANK
      ? { ...feature, levelCount: feature.levelCount! + 1 }
      : feature,
  );
  const grown = problemOf(features, [...rowsOf(problem), ...more]);
  const expectGrown = (fit: AssignedSample) => {
    const free = modelOf([fit], grown).given();
    expect(free.distribution(OPEN_LEVEL).probabilities![2]).toBeCloseTo(30 / 800, 1.7);
    expect(free.distribution(RANK).probabilities![5]).toBeCloseTo(30 / 800, 1.7);
    expect(linkOf(fit, grown)).toBeGreaterThan(0.75);
  };

  it("keeps its links when an edit brings new levels", () => {
    expectGrown(reviseSample(problem, grown, samples[1], new Random(1)));
  });

  it("keeps them when a stream does, and counts every cell once", () => {
    const absorber = new Absorber(features, samples[1].sample, new Random(1));
    absorber.absorb(tableOf(more, grown));
    const fit = { ...samples[1], sample: absorber.result().sample };
    expectGrown(fit);
    const node = treesOf(fit)
      .flatMap(({ nodes }) => nodes)
      .find(({ featureId }) => featureId === COUNT);
    expect(node?.counts.reduce((a, b) => a + b)).toBe(800);
  });

  it("links the features that a lost member lay between", () => {
    const fewer = {
      features: problem.features.toSpliced(COUNT, 1),
      table: { ...problem.table, columns: problem.table.columns.toSpliced(COUNT, 1) },
    };
    const revised = reviseSample(problem, fewer, samples[1], new Random(1));
    const lowest = rowsOf(problem).filter((row) => row[RANK] === ORDER[0] && row[FEE] > 0);
    const fee = modelOf([revised], fewer)
      .given({ values: rowWith({ [RANK]: ORDER[0] }).slice(0, FEE) })
      .distribution(FEE - 1);
    const share = lowest.filter((row) => row[FEE] === FEES[1]).length / lowest.length;
    expect(fee.cdf(3) - fee.cdf(1)).toBeCloseTo(share, 1);
  });

  it("outlives the loss of a member", () => {
    const fewer = problemOf(
      problem.features.slice(0, FEE).toSpliced(COUNT, 1),
      rowsOf(problem).map((row) => row.slice(0, COUNT)),
    );
    expect(linkOf(reviseSample(problem, fewer, samples[1], new Random(1)), fewer)).toBeGreaterThan(
      0.75,
    );
  });
});
