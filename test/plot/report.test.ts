import { expect, it } from "vitest";
import type { Dataset } from "../../src/dataset/dataset.js";
import { Random } from "../../src/model/random.js";
import { cramersV } from "../../src/plot/report/associations.js";
import { nearestDistance, nearnessOf } from "../../src/plot/report/nearness.js";
import { reportOf } from "../../src/plot/report/report.js";
import { copyingVerdict, resemblanceOf } from "../../src/plot/report/resemblance.js";
import { realRows } from "../../src/preql/compare/rows.js";
import { Context } from "../../src/preql/context.js";
import { Session } from "../../src/preql/session.js";
import { buildModel } from "../preql/built-model.js";

const contextOf = ({ dataset }: { dataset: Dataset }) =>
  new Context(new Session(dataset), undefined, {});

it("measures association as the correlation does for two booleans, and passes over gaps", () => {
  // 40, 10, 10 and 40 in a hundred have a correlation of 0.6.
  const cells = [
    [0, 0, 4000],
    [0, 1, 1000],
    [1, 0, 1000],
    [1, 1, 4000],
    [-1, 1, 5000],
  ];
  const [first, second] = [0, 1].map((side) =>
    Int8Array.from(cells.flatMap((cell) => Array(cell[2]).fill(cell[side]))),
  );
  expect(cramersV(first, second)).toBeCloseTo(0.6, 3);
  expect(cramersV(second, second)).toBeCloseTo(1, 6);
  expect(
    cramersV(
      second,
      second.map((_, row) => row % 2),
    ),
  ).toBe(0);
  expect(
    cramersV(
      second,
      second.map(() => 3),
    ),
  ).toBeUndefined();
});

it("finds the nearest row as a full search does", () => {
  const random = new Random(2);
  const rows = Array.from({ length: 40 }, () =>
    Array.from({ length: 5 }, () => 2 * random.uniform()),
  );
  const points = Float64Array.from(rows.flat());
  rows.forEach((probe, own) => {
    const distances = rows
      .filter((row) => row !== probe)
      .map((row) =>
        row.reduce((sum, value, at) => sum + Math.min(Math.abs(value - probe[at]), 1) / 5, 0),
      );
    expect(nearestDistance(probe, points, own)).toBeCloseTo(Math.min(...distances), 12);
    expect(nearestDistance(probe, points)).toBe(0);
  });
});

it("heads the report with one missed link, however many others are right", async () => {
  const random = new Random(1);
  const names = [..."cdefghijkl"];
  const rows = Array.from({ length: 200 }, (_, row) => ({
    a: `<a${row % 2}>`,
    b: `b${row % 2}`,
    ...Object.fromEntries(names.map((name) => [name, `v${random.below(2)}`])),
  }));
  const schema = Object.fromEntries(Object.keys(rows[0]).map((name) => [name, "categorical"]));
  const { dataset } = await buildModel(rows, schema, [[{ groups: rows.map(() => 0) }]]);
  const page = reportOf(new Session(dataset), { style: "", version: "" });
  expect(page).toContain("The model gets parts wrong");
  expect(page).toContain("The model misses 1 of 66 pairs.");
  expect(page).not.toMatch(/is like the table|<a[01]>/);
});

it("does not take a match for a copy where every possible row is common", async () => {
  const rows = Array.from({ length: 200 }, (_, row) => ({ a: `a${row % 2}`, b: `b${row % 2}` }));
  const kinds = [{ groups: rows.map((_, row) => row % 2) }];
  const built = await buildModel(rows, { a: "categorical", b: "categorical" }, [kinds]);
  expect(resemblanceOf(contextOf(built)).copying.isGood).toBe(true);
});

it("tells a model that has memorised its rows from one that has not", async () => {
  const random = new Random(3);
  const names = [..."abcdefghijkl"];
  const rows = Array.from({ length: 60 }, () =>
    Object.fromEntries(names.map((name) => [name, `v${random.below(3)}`])),
  );
  const schema = Object.fromEntries(names.map((name) => [name, "categorical"]));
  const verdictWith = async (groupOf: (row: number) => number) => {
    const built = await buildModel(rows, schema, [
      [{ groups: rows.map((_, row) => groupOf(row)) }],
    ]);
    for (const component of built.dataset.samples[0].kinds[0].components)
      if ("alphas" in component) component.alphas.fill(0.001);
    const context = contextOf(built);
    return copyingVerdict(nearnessOf(context, realRows(context, 100))).isGood;
  };
  expect([await verdictWith(() => 0), await verdictWith((row) => row)]).toEqual([true, false]);
});
