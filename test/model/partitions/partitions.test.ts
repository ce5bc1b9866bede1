import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { consensusOf } from "../../../src/model/partitions/consensus.js";
import { kMeans } from "../../../src/model/partitions/k-means.js";
import { Random } from "../../../src/model/random.js";

/** Summed item by item from its definition, with no contingency table. */
function variationOfInformation(a: number[], b: number[]): number {
  const terms = a.map((_, i) => {
    const inA = a.filter((label) => label === a[i]).length;
    const inB = b.filter((label) => label === b[i]).length;
    const inBoth = a.filter((label, j) => label === a[i] && b[j] === b[i]).length;
    return Math.log((inA * inB) / inBoth ** 2);
  });
  return terms.reduce((total, term) => total + term) / a.length;
}

describe("consensus", () => {
  it("is at least as central as every partition that it stands for", () => {
    const partition = fc.array(fc.nat(3), { minLength: 9, maxLength: 9 });
    const property = fc.property(fc.array(partition, { minLength: 1, maxLength: 6 }), (all) => {
      const loss = (labels: number[]) =>
        all.reduce((total, other) => total + variationOfInformation(labels, other), 0);
      expect(loss([...consensusOf(all).labels])).toBeLessThan(Math.min(...all.map(loss)) + 1e-9);
    });
    fc.assert(property, { seed: 1 });
  });

  it("recovers a planted partition that every input gets partly wrong", () => {
    const random = new Random(2);
    const planted = Array.from({ length: 600 }, (_, item) => (item < 100 ? 2 : item < 300 ? 1 : 0));
    const noisy = Array.from({ length: 15 }, (_, shift) =>
      planted.map((label) => ((random.uniform() < 0.1 ? random.below(3) : label) + shift) % 3),
    );
    expect([...consensusOf(noisy).labels]).toEqual(planted);
  });

  it("is less confident of an item that wavers", () => {
    const steady = [0, 0, 0, 1, 1];
    const { labels, confidence } = consensusOf([steady, steady, steady, [0, 0, 1, 1, 1]]);
    expect([...labels]).toEqual(steady);
    expect(confidence[0]).toBe(1);
    expect(confidence[2]).toBeCloseTo((3 + 1 / 3) / 4);
  });
});

describe("k-means", () => {
  const pointsAt = (axes: number[][]) => ({
    count: axes.length,
    dimension: 20,
    at: (index: number) => ({ axes: axes[index], values: axes[index].map(() => Math.SQRT1_2) }),
  });

  it("finds planted clusters, the largest first, beyond the points that it fits", () => {
    const random = new Random(3);
    const planted = Array.from({ length: 5000 }, (_, i) => (i < 900 ? 2 : i < 2400 ? 1 : 0));
    const points = pointsAt(planted.map((label) => [label, 3 + random.below(17)]));
    const { labels, similarity } = kMeans(points, 3, random);
    expect([...labels]).toEqual(planted);
    expect(similarity[0]).toBeCloseTo(0.5 + 0.5 / 17, 1);
  });

  it("does not part identical points", () => {
    const { labels } = kMeans(
      pointsAt([
        [0, 1],
        [2, 3],
        [2, 3],
      ]),
      3,
      new Random(1),
    );
    expect([...labels]).toEqual([1, 0, 0]);
  });
});
