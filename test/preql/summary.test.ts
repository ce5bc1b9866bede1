import { describe, expect, it } from "vitest";
import { Random } from "../../src/model/random.js";
import { type Component, featureIdsOf } from "../../src/model/sample.js";
import { inquire } from "../../src/preql/ask.js";
import { Session } from "../../src/preql/session.js";
import { kindAgreement } from "../../src/preql/summary/kinds.js";
import { trendOf } from "../../src/preql/summary/trace.js";
import type { Summary } from "../../src/preql/summary/types.js";
import { modelOf } from "../../src/tasks/model.js";
import { buildModel, type KindPlan, mean, PRIOR, sum, variance } from "./built-model.js";
import { buildShop, shopRows } from "./shop.js";

describe("the summary of three hand-built samples", async () => {
  const summary = (await buildShop()).model.summary();
  const columnOf = (name: string) => summary.columns.find((column) => column.name === name);

  it("describes each column in the user's terms", () => {
    const tips = shopRows().map(({ tip }) => Number(tip));
    expect(columnOf("memo")).toEqual({ name: "memo", type: "unused" });
    expect(columnOf("tip")).toMatchObject({
      missing: 0,
      min: 0,
      median: 0,
      max: Math.max(...tips),
      mean: expect.closeTo(mean(tips), 9),
      standardDeviation: expect.closeTo(Math.sqrt(variance(tips)), 9),
    });
    expect(columnOf("coupon")).toMatchObject({ missing: 60, distinct: 2 });
    expect(columnOf("review")?.commonest?.[0]).toEqual({ value: "quick", share: 2 / 3 });
    expect(columnOf("placed")?.min).toMatch(/^2021-01/);
  });

  it("tells which columns go together, and which of them are in doubt", () => {
    expect(summary.kinds).toMatchObject([
      { doubtful: ["town", "items"], groups: { median: 2, min: 2, max: 3 } },
    ]);
    expect(summary.samples.map(({ kinds }) => kinds.map(({ groups }) => groups))).toEqual([
      [2],
      [3],
      [2, 2],
    ]);
  });

  it("notices that they fit unequally well, though their kinds and predictions are close", () => {
    const { kinds, uncertainty, logpSpread, agree } = summary.agreement!;
    expect(kinds).toBeGreaterThan(0.8);
    expect(uncertainty).toBeLessThan(0.3);
    expect(logpSpread).toBeCloseTo(Math.sqrt(variance(summary.samples.map(({ logp }) => logp))), 9);
    expect(agree).toBe(false);
  });
});

describe("advice", () => {
  const rows = Array.from({ length: 200 }, (_, row) => ({
    a: row % 2 === 0,
    "b\x1b[2J": row % 2 === 0,
  }));
  const schema = { a: "boolean", "b\x1b[2J": "boolean" };
  const linked = [{ groups: rows.map((_, row) => row % 2) }];
  const apart = [{ groups: rows.map(() => 0) }, { columns: ["a"], groups: rows.map(() => 0) }];

  const summaryOf = async (samples: KindPlan[][], scoresOf: (sample: number) => number[]) => {
    const { dataset } = await buildModel(rows, schema, samples);
    const sampleLog = (sample: number) => scoresOf(sample).map((score) => ({ scores: { score } }));
    const stored = { ...dataset, name: "my flags", commandName: "'my flags'", sampleLog };
    const { data, text } = inquire(new Session(stored), "summary", {}, {}).answer().report!;
    return { data: data as Summary, text: text.replace(/\s+/g, " ") };
  };
  const [level, rising] = [
    [-500, -503, -499, -502, -501, -500],
    [-900, -800, -750, -700, -600, -500],
  ];

  it("is to run longer when the scores were rising", async () => {
    const { data, text } = await summaryOf([linked, linked], () => rising);
    expect(data.advice).toEqual([expect.stringContaining("loom infer 'my flags' --more")]);
    expect(text).toContain("no, rising");
    expect(text).not.toContain("\x1b");
  });

  it("is not to run longer for samples that disagree, or miss, but are level", async () => {
    const { data } = await summaryOf([apart, apart, linked], () => level);
    expect(data).toMatchObject({ agreement: { agree: false }, advice: [] });
    expect(data.fidelity.misses).toHaveLength(1);
  });

  it("is not to run longer when as many scores fell as rose", async () => {
    const { data, text } = await summaryOf([linked, linked], (sample) =>
      sample === 0 ? rising : rising.toReversed(),
    );
    expect(data).toMatchObject({
      samples: [{ converged: false }, { converged: false, trend: "falling" }],
      advice: [],
    });
    expect(text).toContain("In 1 sample the score was falling");
  });

  it("says why convergence is unknown", async () => {
    const { data, text } = await summaryOf(
      [linked, linked, linked],
      (at) => [level, [-500], []][at],
    );
    expect(data.samples.map(({ converged }) => converged)).toEqual([true, null, null]);
    expect(text).toMatch(
      /unknown for 1 sample: the run ended too soon.*unknown for 1 sample: only a run/,
    );
  });

  it("says what scores that differ widely are paying for", async () => {
    const { data, text } = await summaryOf([linked, apart], (at) => level.map((x) => x - 200 * at));
    // The first row opens a group, and each later one joins it with the chance (n − d) / (n + α).
    const joining = rows
      .slice(1)
      .map((_, n) => Math.log((n + 1 - PRIOR.discount) / (n + 1 + PRIOR.alpha)));
    expect(data.samples[1].partitionScore).toBeCloseTo(2 * sum(joining), 6);
    expect(text).toContain("The scores differ by 200, but do not rank the samples");
    const alike = await summaryOf([linked, linked], (at) => level.map((x) => x - 200 * at));
    expect(alike.text).toContain("The scores differ by 200, as the chains have found");
  });

  it("is not given when the samples agree", async () => {
    const { agreement, advice } = (
      await buildModel(rows, schema, [linked, linked])
    ).model.summary();
    expect(agreement).toMatchObject({ kinds: 1, logpSpread: 0, agree: true });
    expect(advice).toEqual([]);
  });

  it("is to add samples when there is one", async () => {
    const { agreement, advice } = (await buildModel(rows, schema, [linked])).model.summary();
    expect(agreement).toBeNull();
    expect(advice).toEqual([expect.stringContaining("more `samples`")]);
  });
});

it("counts a row as often as its weight", async () => {
  const rows = [{ x: 1.5, n: 1 }, { x: 2.5, n: 1 }, { x: 9.5, n: 6 }, { n: 4 }];
  const { model } = await buildModel(rows, { x: "real", n: "weight" }, [
    [{ groups: [0, 0, 0, 0] }],
  ]);
  expect(model.summary().columns[0]).toMatchObject({
    missing: 4,
    distinct: 3,
    median: 9.5,
    mean: 61 / 8,
  });
});

it("shows the digits in which a column's values differ", async () => {
  const rows = [0.25, 4.75, 9.5].map((offset) => ({ x: 1e9 + offset }));
  const { dataset } = await buildModel(rows, { x: "real" }, [[{ groups: [0, 0, 0] }]]);
  expect(inquire(new Session(dataset), "summary", {}, {}).answer().report?.text).toContain(
    "1000000000.25 to 1000000009.50, median 1000000004.75",
  );
});

it("counts agreement over the pairs of columns", () => {
  expect(
    kindAgreement([
      [0, 0, 1, 1],
      [0, 1, 1, 1],
    ]),
  ).toBe(3 / 6);
});

it("tells a score that rises or falls from one that wanders or has come to rest", () => {
  const random = new Random(1);
  const scores = (slope: number) =>
    Array.from({ length: 30 }, (_, round) => slope * round + 20 * random.normal());
  expect([0, 30, -30].map((slope) => trendOf(scores(slope), 100))).toEqual([
    "level",
    "rising",
    "falling",
  ]);
  expect(trendOf([-300, -100, -30, 0, 1, 0], 100)).toBe("level");
  expect(trendOf([-132, -123, -115, -109, -94, 0], 100)).toBe("rising");
  expect(trendOf([1, 2], 100)).toBe("unknown");
});

it("does not call a text on its own when one word of it tells another column", async () => {
  const random = new Random(2);
  const rows = Array.from({ length: 300 }, (_, row) => ({
    sex: row % 2 === 0,
    married: row % 2 === 0,
    noise: random.below(2) === 0,
    name: [
      row % 2 === 0 ? "mrs" : "mr",
      ...["ann", "bo", "cy", "di"].filter(() => random.below(2)),
    ].join(";"),
  }));
  const schema = { sex: "boolean", married: "boolean", noise: "boolean", name: "tags" };
  const apart = { columns: ["noise"], groups: rows.map(() => 0) };
  const { dataset } = await buildModel(rows, schema, [
    [{ groups: rows.map((_, row) => row % 2) }, apart],
  ]);
  const alone = await buildModel(rows, schema, [[{ groups: apart.groups }]]);
  // Most of the text's words join the noise in a kind of one group.
  const isIdle = (component: Component) =>
    /\b(ann|bo|cy|di)$/.test(dataset.features[featureIdsOf(component)[0]].name);
  const [main, idle] = dataset.samples[0].kinds;
  main.components = main.components.filter((each) => !isIdle(each));
  idle.components.push(...alone.dataset.samples[0].kinds[0].components.filter(isIdle));
  expect(idle.components).toHaveLength(5);
  expect(modelOf(dataset).summary().kinds).toMatchObject([
    { columns: ["sex", "married", "name"], doubtful: ["name"] },
    { columns: ["noise"] },
  ]);
});
