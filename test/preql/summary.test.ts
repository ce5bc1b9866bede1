import { describe, expect, it } from "vitest";
import { Random } from "../../src/model/random.js";
import { inquire } from "../../src/preql/ask.js";
import { Session } from "../../src/preql/session.js";
import { kindAgreement } from "../../src/preql/summary/kinds.js";
import { hasSettled } from "../../src/preql/summary/trace.js";
import { buildModel, mean, variance } from "./built-model.js";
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

  it("is to run longer when the samples disagree", async () => {
    const { dataset } = await buildModel(rows, schema, [linked, apart]);
    const stored = { ...dataset, name: "my flags", commandName: "'my flags'" };
    const { data, text } = inquire(new Session(stored), "summary", {}, {}).answer().report!;
    expect(data).toMatchObject({
      agreement: { kinds: 0, agree: false },
      advice: [expect.stringContaining("loom infer 'my flags' --more")],
    });
    expect(text).toContain("The samples disagree");
    expect(text).not.toContain("\x1b");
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

it("tells a rising score from one that wanders", () => {
  const random = new Random(1);
  const scores = (slope: number) =>
    Array.from({ length: 30 }, (_, round) => slope * round + 20 * random.normal());
  expect(hasSettled(scores(0), 100)).toBe(true);
  expect(hasSettled(scores(30), 100)).toBe(false);
  expect(hasSettled([1, 2], 100)).toBeNull();
});
