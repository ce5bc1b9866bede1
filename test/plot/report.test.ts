import { expect, it } from "vitest";
import { Random } from "../../src/model/random.js";
import { cramersV } from "../../src/plot/report/associations.js";
import { reportOf } from "../../src/plot/report/report.js";
import { Session } from "../../src/preql/session.js";
import { buildModel } from "../preql/built-model.js";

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

it("audits synthetic rows, or says why there are none", async () => {
  const pageOf = async (count: number) => {
    const rows = Array.from({ length: count }, (_, row) => ({
      a: `a${row % 2}`,
      b: `b${row % 2}`,
    }));
    const kinds = [{ groups: rows.map((_, row) => row % 2) }];
    const { dataset } = await buildModel(rows, { a: "categorical", b: "categorical" }, [kinds]);
    return reportOf(new Session(dataset), { style: "", version: "" });
  };
  expect(await pageOf(200)).toMatch(/Synthetic rows pass their audit.*Of 200 rows.*closeness/s);
  expect(await pageOf(6)).toContain("No synthetic rows can be made");
});
