// Every answer about a tree is held against a sum over all the rows that there could be.
import { describe, expect, it } from "vitest";
import { sum } from "../../../src/common/numbers.js";
import { readRow } from "../../../src/model/feature-table.js";

import {
  type Choice,
  concentrationsOf,
  moveChoicePrior,
} from "../../../src/model/features/tree/choice.js";
import { TreePredictive } from "../../../src/model/features/tree/predictive.js";
import { codeCountOf } from "../../../src/model/predictive/known.js";
import { Terms } from "../../../src/model/predictive/mixtures/terms.js";
import { Random } from "../../../src/model/random.js";
import { logGamma } from "../../../src/model/special.js";
import {
  COUNT,
  FEE,
  FEES,
  FLAG,
  LEVEL,
  modelOf,
  OPEN_LEVEL,
  problem,
  RANK,
  rowWith,
  samples,
  tableOf,
  treesOf,
} from "./tree-fixture.js";

const UNSEEN = 2;
const upTo = (count: number) => [...Array(count).keys()];
const model = modelOf(samples);
const free = model.given();

/** Every row of all but the fee, with its probability. Counts beyond these have none to speak of. */
const RANGES = [upTo(2), upTo(2), upTo(2), upTo(3), [0, 1, UNSEEN], upTo(5), upTo(24)];
const rows = RANGES.reduce<number[][]>(
  (all, range) => all.flatMap((row) => range.map((x) => [...row, x])),
  [[]],
);
const chances = free.logProbabilities(tableOf(rows.map((row) => [...row, NaN]))).map(Math.exp);
const chanceThat = (holds: (row: number[]) => boolean) =>
  sum(chances.filter((_, at) => holds(rows[at])));

it("links every feature of a chain, with the dummies as one node", () => {
  const [tree, ...others] = treesOf(samples[1]);
  expect(others).toEqual([]);
  expect(tree.featureIds).toEqual(upTo(8));
  expect(tree.nodes.map(({ flags }) => flags?.length ?? 1)).toEqual([3, 1, 1, 1, 1, 1]);
});

it("gives all the rows that there could be a probability of 1", () => {
  expect(sum(chances)).toBeCloseTo(1, 8);
});

it("is close to the distribution that the rows came from", () => {
  // The category follows the dummies 4 times in 5, and is otherwise any of three.
  const first = chanceThat((row) => row[FLAG] === 1);
  expect(chanceThat((row) => row[FLAG] === 1 && row[LEVEL] === 1) / first).toBeCloseTo(
    0.8 + 0.2 / 3,
    1,
  );
  expect(chanceThat((row) => row[0] + row[1] + row[2] > 1)).toBeLessThan(0.01);
  // A Poisson of this mean is 0 in one row of seven.
  expect(chanceThat((row) => row[COUNT] === 0)).toBeLessThan(0.005);
});

const CONDITIONS: Record<number, number>[] = [
  { [COUNT]: 2 },
  { [FLAG + 1]: 0, [RANK]: 4 },
  { [FLAG]: 1, [FLAG + 2]: 0, [OPEN_LEVEL]: UNSEEN, [COUNT]: 7 },
  { [LEVEL]: 2 },
];

describe.each(CONDITIONS)("given %j", (cells) => {
  const meets = (row: number[]) =>
    Object.entries(cells).every(([id, value]) => row[Number(id)] === value);
  const evidence = chanceThat(meets);
  const given = model.given({ values: rowWith(cells) });
  const open = upTo(7).filter((id) => !(id in cells));

  it("sums out the features that have no value", () => {
    expect(given.logEvidence).toBeCloseTo(Math.log(evidence), 6);
    expect(free.logProbabilities(tableOf([[...rowWith(cells)]]))[0]).toBeCloseTo(
      Math.log(evidence),
      6,
    );
  });

  it("gives each other feature's distribution", () => {
    for (const id of open) {
      const distribution = given.distribution(id);
      for (const value of RANGES[id].slice(0, -1).slice(0, 5)) {
        const below = chanceThat((row) => meets(row) && row[id] <= value) / evidence;
        expect(distribution.cdf(value)).toBeCloseTo(below, 6);
      }
    }
  });

  it("draws pairs at their rates", () => {
    const [a, b] = [open[0], open[open.length - 1]];
    const counts = new Map<string, number>();
    for (const batch of given.draws([a, b], new Random(1), 8000)) {
      batch.column(a).forEach((x, row) => {
        const key = `${x} ${batch.column(b)[row]}`;
        counts.set(key, (counts.get(key) ?? 0) + 1);
      });
    }
    for (const [key, count] of counts) {
      const chance = chanceThat((row) => meets(row) && `${row[a]} ${row[b]}` === key) / evidence;
      expect(Math.abs(count - 8000 * chance)).toBeLessThan(2 + 4 * Math.sqrt(8000 * chance));
    }
  });

  it("gives the information between two levels exactly", () => {
    const pairs = given.pairwise();
    const levels = open.filter((id) => id !== COUNT);
    for (const b of levels.slice(1)) {
      const joint = RANGES[levels[0]].flatMap((x) =>
        RANGES[b].map(
          (y) => chanceThat((row) => meets(row) && row[levels[0]] === x && row[b] === y) / evidence,
        ),
      );
      expect(pairs.ofLevels(levels[0], b).joint.value).toBeCloseTo(
        -sum(joint.map((p) => p * Math.log(p))),
        5,
      );
    }
  });
});

it("takes ranges and sets as sums of their values", () => {
  const events = new Map([
    [COUNT, [{ low: 3, high: 5 }]],
    [
      RANK,
      [
        { low: 0, high: 1 },
        { low: 4, high: 4 },
      ],
    ],
    [FLAG, [{ low: 0, high: 0 }]],
  ]);
  const meets = (row: number[]) =>
    row[COUNT] >= 3 && row[COUNT] <= 5 && [0, 1, 4].includes(row[RANK]) && row[FLAG] === 0;
  const given = model.given({ events });
  expect(given.logEvidence).toBeCloseTo(Math.log(chanceThat(meets)), 6);
  const within = (holds: (row: number[]) => boolean) =>
    chanceThat((row) => meets(row) && holds(row)) / chanceThat(meets);
  expect(given.distribution(LEVEL).probabilities?.[2]).toBeCloseTo(
    within((row) => row[LEVEL] === 2),
    6,
  );
  expect(given.distribution(COUNT).cdf(4)).toBeCloseTo(
    within((row) => row[COUNT] <= 4),
    6,
  );
});

describe("a binned real", () => {
  const given = model.given({ values: rowWith({ [RANK]: 0 }) });
  const fee = given.distribution(FEE);
  const mass = (low: number, high: number) =>
    Math.exp(given.logProbability({ events: new Map([[FEE, [{ low, high }]]]) }));

  it("has a density whose integral is its cdf, and a range's probability", () => {
    const width = 1 / 400;
    const integral = (low: number, high: number) =>
      width *
      sum(
        upTo(Math.round((high - low) / width)).map((at) =>
          Math.exp(fee.logDensity(low + (at + 0.5) * width)),
        ),
      );
    expect(fee.cdf(2.1) - fee.cdf(0.6)).toBeCloseTo(integral(0.6, 2.1), 3);
    expect(mass(0.6, 2.1)).toBeCloseTo(integral(0.6, 2.1), 3);
    expect(mass(-0.25, 9.25)).toBeCloseTo(1, 9);
  });

  it("keeps to its heaps, whose densities are their probabilities over the step", () => {
    expect(sum(FEES.map((x) => mass(x - 0.25, x + 0.25)))).toBeGreaterThan(0.98);
    for (const x of FEES)
      expect(0.5 * Math.exp(fee.logDensity(x))).toBeCloseTo(mass(x - 0.25, x + 0.25), 3);
    const [batch] = given.draws([FEE], new Random(1), 1000);
    expect(batch.column(FEE).filter((x) => x < 2.25).length / 1000).toBeCloseTo(fee.cdf(2.25), 1);
  });
});

it("learns one more row exchangeably: p(a) p(b | a) = p(b) p(a | b)", () => {
  const one = modelOf([samples[1]]);
  const some = upTo(8).map((row) => readRow(problem.table, row));
  const gains = some.map((row) =>
    one.scoreDerivatives(row, tableOf(some.map((each) => [...each]))),
  );
  for (const a of upTo(8)) {
    expect(gains[a][a]).toBeGreaterThan(0);
    for (const b of upTo(a)) expect(gains[a][b]).toBeCloseTo(gains[b][a], 6);
  }
});

describe("a held-out row", () => {
  const sets = [[FLAG], [FLAG, FLAG + 1, FLAG + 2], [LEVEL], [RANK, COUNT], [FEE]];

  it("scores the same in a batch as alone", () => {
    const together = model.training!.heldOutLogProbabilities(sets, upTo(12));
    for (const row of upTo(12)) {
      const cells = readRow(problem.table, row);
      sets.forEach((set, at) => {
        const values = cells.map((x, id) => (set.includes(id) ? x : NaN));
        if (values.every(Number.isNaN)) return expect(together[row * sets.length + at]).toBeNaN();
        const alone = model.training!.heldOut(row, set);
        expect(together[row * sets.length + at]).toBeCloseTo(alone.logProbability({ values }), 6);
        if (set.length === 1)
          expect(alone.distribution(set[0]).logDensity(cells[set[0]])).toBeCloseTo(
            alone.logProbability({ values }),
            6,
          );
      });
    }
  });

  it("leaves a distribution that sums to 1", () => {
    const others = upTo(8);
    const alone = model.training!.heldOut(3, others);
    expect(
      sum(alone.logProbabilities(tableOf(rows.map((row) => [...row, NaN]))).map(Math.exp)),
    ).toBeCloseTo(1, 8);
  });
});

it("moves a choice's prior to its posterior, as importance sampling from the prior finds it", () => {
  // Two contexts of two options, in three groups.
  const counts = Uint32Array.of(6, 0, 5, 0, 4, 1, 2, 3, 1, 3, 2, 2);
  const choice: Choice = { options: 2, cellCount: 4, centre: Float64Array.of(0.3, 0.7), counts };
  const random = new Random(1);
  const logBeta = (a: number, b: number) => logGamma(a) + logGamma(b) - logGamma(a + b);
  const summaryOf = (shares: number[], concentrations: ArrayLike<number>) => [
    shares[0],
    shares[1],
    ...Array.from(concentrations, (c) => c / (c + 3)),
  ];

  const expected = [0, 0, 0, 0];
  let total = 0;
  for (let draw = 0; draw < 60_000; draw++) {
    const [gamma, typical] = [0, 1].map(() => 8 * Math.exp(3 * random.normal()));
    const concentrations = [0, 1].map(() => typical * Math.exp(1.2 * random.normal()));
    const shares = [0, 1].map(
      () => 1 / (1 + random.gamma(0.7 * gamma) / random.gamma(0.3 * gamma)),
    );
    let logWeight = 0;
    for (const context of [0, 1]) {
      const [a, b] = [shares[context], 1 - shares[context]].map(
        (share) => share * concentrations[context],
      );
      for (const group of [0, 1, 2])
        logWeight +=
          logBeta(a + counts[6 * context + group], b + counts[6 * context + 3 + group]) -
          logBeta(a, b);
    }
    if (!(logWeight < 0)) continue;
    total += Math.exp(logWeight);
    summaryOf(shares, concentrations).forEach((x, at) => (expected[at] += Math.exp(logWeight) * x));
  }

  const found = [0, 0, 0, 0];
  let prior = { alphas: Float64Array.of(1, 1, 1, 1) as Float64Array, gamma: 1, typical: 1 };
  for (let step = 0; step < 30_000; step++) {
    prior = moveChoicePrior(choice, prior, random);
    const concentrations = concentrationsOf(choice, prior);
    const shares = [0, 1].map((context) => prior.alphas[2 * context] / concentrations[context]);
    summaryOf(shares, concentrations).forEach((x, at) => (found[at] += x / 30_000));
  }
  found.forEach((mean, at) => expect(Math.abs(mean - expected[at] / total)).toBeLessThan(0.02));
});

it("gives the same marginals in all groups at once as in each by itself", () => {
  const [tree] = treesOf(samples[1]);
  const { groupSizes } = samples[1].sample.kinds.find((kind) => kind.components.includes(tree))!;
  const predictive = new TreePredictive(tree, problem.features, groupSizes.length);
  // Groups are repeated, since a few are left to their own laws.
  const groups = upTo(40).map((at) => at % (groupSizes.length + 1));
  const weights = groups.map((_, at) => 1 + at);
  const stored = readRow(problem.table, 0);
  const cells = { valueOf: (id: number) => stored[id], latentOf: () => NaN };
  const events = new Map([[COUNT, [{ low: 1.5, high: 9.5 }]]]);
  for (const values of [rowWith({}), rowWith({ [FLAG]: 0, [FEE]: 2 }), rowWith({ [LEVEL]: 1 })]) {
    for (const heldOut of [undefined, cells]) {
      for (const id of [FLAG + 1, OPEN_LEVEL, RANK]) {
        const facts = { values, events };
        const [together, singly] = [0, 1].map(() => new Terms(codeCountOf(problem.features[id])));
        const asked = { groups, weights, facts, heldOut };
        expect(predictive.addTermsOfGroups(id, asked, together)).toBe(true);
        groups.forEach((group, at) => {
          const own = heldOut ? predictive.otherGroups(heldOut)(group) : predictive.group(group);
          own.given(facts).addTerms(id, weights[at], singly);
        });
        const expected = singly.levelProbabilities().map((share) => expect.closeTo(share, 12));
        expect(together.levelProbabilities()).toEqual(expected);
      }
    }
  }
});
