import { describe, expect, it } from "vitest";
import { drawPartition, logPartitionPrior } from "../../src/model/pitman-yor.js";
import { Random } from "../../src/model/random.js";
import { logGamma, logRising } from "../../src/model/special.js";
import { partitionsOf, seatingProbability } from "../sampler/exact.js";

const DRAWS = 20_000;

describe("Random", () => {
  it("gives each list of seeds its own stream", () => {
    const seeds = [[0], [1], [0, 0], [0, 1], [1, 0], [2 ** 32], []];
    expect(new Set(seeds.map((list) => new Random(...list).uniform())).size).toBe(seeds.length);
  });

  it.each<[string, (random: Random) => number, number, number]>([
    ["uniform", (random) => random.uniform(), 1 / 2, 1 / 12],
    ["normal", (random) => random.normal(), 0, 1],
    ["gamma below 1", (random) => random.gamma(0.4), 0.4, 0.4],
    ["gamma", (random) => random.gamma(7), 7, 7],
    ["beta", (random) => random.beta(2, 6), 1 / 4, 1 / 48],
    ["small Poisson", (random) => random.poisson(3), 3, 3],
    ["large Poisson", (random) => random.poisson(5e9), 5e9, 5e9],
    ["binomial", (random) => random.binomial(500, 0.2), 100, 80],
  ])("draws %s with the right mean and variance", (_name, draw, mean, variance) => {
    const random = new Random(3);
    const scores = Array.from({ length: DRAWS }, () => (draw(random) - mean) / Math.sqrt(variance));
    expect(Math.abs(scores.reduce((a, b) => a + b) / DRAWS)).toBeLessThan(4 / Math.sqrt(DRAWS));
    expect(Math.abs(scores.reduce((sum, z) => sum + z * z, 0) / DRAWS - 1)).toBeLessThan(0.1);
  });
});

it("logGamma and logRising agree with products", () => {
  expect(logGamma(0.5)).toBeCloseTo(Math.log(Math.PI) / 2, 12);
  let sum = 0;
  for (let n = 0; n < 200; sum += Math.log(0.3 + n++))
    expect(logRising(0.3, n)).toBeCloseTo(sum, 10);
});

describe("the Pitman-Yor process", () => {
  const process = { alpha: 0.7, discount: 0.3 };

  it("scores a partition as its seating does", () => {
    for (const labels of partitionsOf(5)) {
      const sizes = [...new Set(labels)].map(
        (label) => labels.filter((other) => other === label).length,
      );
      expect(logPartitionPrior(process, sizes)).toBeCloseTo(
        Math.log(seatingProbability(process, labels)),
        12,
      );
    }
  });

  it("draws partitions at those rates", () => {
    const random = new Random(4);
    const parts = new Int32Array(4);
    const drawn = Array.from(
      { length: DRAWS },
      () => (drawPartition(process, Int32Array.of(0, 1, 2, 3), parts, random), parts.join()),
    );
    for (const labels of partitionsOf(4)) {
      const p = seatingProbability(process, labels);
      expect(
        Math.abs(drawn.filter((key) => key === labels.join()).length / DRAWS - p),
      ).toBeLessThan(4 * Math.sqrt(p / DRAWS));
    }
  });
});
