import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { once } from "../../../src/common/once.js";
import { ProtocolSession } from "../../../src/runner/query/protocol.js";
import { openDataset } from "../../../src/runner/stored/open.js";
import { readMessages } from "../../../src/store/input.js";
import { type Response, Sparsity } from "../../../src/store/messages.js";
import { ValueCodec } from "../../../src/store/values.js";
import { hasShared, sharedPath } from "../../shared.js";

const load = once(() => {
  const dataset = openDataset(sharedPath("loom-store/penguins"));
  const session = new ProtocolSession(dataset, 1);
  const requests = [...readMessages("Request", sharedPath("loom-store/requests.pbs"))];
  const responses = [...readMessages("Response", sharedPath("loom-store/responses.pbs"))];
  return { dataset, pairs: requests.map((request, i) => [session.respond(request), responses[i]]) };
});

function answers(prefix: string): Response[][] {
  const pairs = load().pairs.filter(([ours]) => ours.id.startsWith(prefix));
  expect(pairs.length).toBeGreaterThan(0);
  return pairs;
}

/** The largest gap between two empirical cdfs. */
function kolmogorovDistance(first: number[], second: number[]): number {
  const steps = new Map<number, number>();
  for (const x of first) steps.set(x, (steps.get(x) ?? 0) + 1 / first.length);
  for (const x of second) steps.set(x, (steps.get(x) ?? 0) - 1 / second.length);
  let gap = 0;
  return Math.max(
    ...[...steps].sort(([a], [b]) => a - b).map(([, step]) => Math.abs((gap += step))),
  );
}

describe.skipIf(!hasShared)("on a store and requests of the original Loom", () => {
  test("the same requests are refused", () => {
    for (const [ours, theirs] of answers("")) {
      expect([ours.id, ours.error.length > 0]).toEqual([theirs.id, theirs.error.length > 0]);
    }
  });

  test("scores are exact", () => {
    const exact = JSON.parse(readFileSync(sharedPath("loom-store/exact-scores.json"), "utf8"));
    for (const [ours] of answers("score.")) {
      expect(Math.abs(ours.score!.score - exact[ours.id])).toBeLessThan(1e-4);
    }
  });

  test("draws have the same masks and marginals", () => {
    const codec = new ValueCodec(load().dataset.features);
    for (const pair of answers("sample.")) {
      const [mask, theirMask] = pair.map(({ sample }) => sample!.samples[0].pos.observed);
      expect(mask.sparsity).toBe(Sparsity.DENSE);
      expect(codec.featureIds(mask)).toEqual(codec.featureIds(theirMask));
      const rows = pair.map(({ sample }) => sample!.samples.map((diff) => codec.readDiff(diff)));
      expect(rows[0].length).toBe(rows[1].length);
      for (const id of codec.featureIds(mask)) {
        const [ours, theirs] = rows.map((each) => each.map((row) => row[id]));
        // Chance exceeds this one time in ten thousand.
        expect(kolmogorovDistance(ours, theirs)).toBeLessThan(2.23 * Math.sqrt(2 / ours.length));
      }
    }
  });

  test("entropies agree within their standard errors", () => {
    for (const pair of answers("entropy.")) {
      const [ours, theirs] = pair.map(({ entropy }) => entropy!);
      expect(ours.means.length).toBe(theirs.means.length);
      ours.means.forEach((mean, i) => {
        const error = Math.sqrt(ours.variances[i] + theirs.variances[i]);
        // The original's fast math puts the entropy of no features at 6e-5.
        expect(Math.abs(mean - theirs.means[i])).toBeLessThan(4 * error + 1e-4);
      });
    }
  });

  // The original draws one group for the new row where we average, so single rows differ.
  test("score derivatives rank the same rows first, with the same typical size", () => {
    const [[ours, theirs]] = answers("score_derivative.").map((pair) =>
      pair.map((each) => each.scoreDerivative!),
    );
    expect(ours.ids.length).toBe(theirs.ids.length);
    expect(ours.ids.slice(0, 10)).toEqual(theirs.ids.slice(0, 10));
    const gaps = ours.scoreDiffs.map((diff, i) => Math.abs(diff / theirs.scoreDiffs[i] - 1));
    expect(gaps.sort((a, b) => a - b)[gaps.length / 2]).toBeLessThan(0.03);
  });
});
