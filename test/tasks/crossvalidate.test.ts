import { tmpdir } from "node:os";
import { describe, expect, it } from "vitest";
import { tableAt } from "../../src/dataset/dataset.js";
import { Random } from "../../src/model/random.js";
import { crossvalidate } from "../../src/tasks/crossvalidate/crossvalidate.js";
import { dealFolds, rowsAt } from "../../src/tasks/crossvalidate/folds.js";
import { Scoreboard } from "../../src/tasks/crossvalidate/scoreboard.js";
import { buildModel, mean, sum } from "../preql/built-model.js";
import { buildShop, shopRows } from "../preql/shop.js";

it("holds out each row once, and never trains on it then", async () => {
  const { dataset } = await buildShop();
  const folds = dealFolds(90, 4, new Random(1));
  expect(folds.flatMap(({ test }) => [...test]).sort((a, b) => a - b)).toEqual([
    ...Array(90).keys(),
  ]);
  for (const { train, test } of folds) {
    const rows = rowsAt(dataset, train);
    expect(rows.ids()).toEqual(dataset.ids().filter((_, row) => !test.includes(row)));
    expect(Array.from(rows.cellRows(), ([id]) => id)).toEqual(rows.ids());
  }
});

describe("the scores", () => {
  it("are those of logp and predict, for a column of every type", async () => {
    const { dataset, model } = await buildShop();
    const scoreboard = new Scoreboard();
    scoreboard.add(dataset, tableAt(dataset, Int32Array.from(Array(15).keys())), 15);
    const { logp, columns } = scoreboard.result();
    const rows = shopRows().slice(0, 15);
    expect(logp).toBeCloseTo(mean(model.logp(rows).map((row) => row.logp)), 6);

    const predictions = model.predict(rows, { target: "items" });
    const median = shopRows()
      .map(({ items }) => items)
      .sort((a, b) => a - b)[44];
    expect(columns.find(({ column }) => column === "items")).toMatchObject({
      error: expect.closeTo(
        mean(rows.map(({ items }, at) => Math.abs(items - Number(predictions[at].value)))),
        9,
      ),
      baseline: expect.closeTo(mean(rows.map(({ items }) => Math.abs(items - median))), 9),
      coverage: mean(
        rows.map(({ items }, at) =>
          Number(Number(predictions[at].low) <= items && items <= Number(predictions[at].high)),
        ),
      ),
    });
    for (const { column, ratio } of columns) expect(ratio, column).toBeLessThan(1.5);
    const withoutIntervals = columns.filter(({ coverage }) => coverage === null);
    expect(withoutIntervals.map(({ column }) => column)).toEqual([
      "member",
      "tier",
      "town",
      "coupon",
      "review",
      "extras",
    ]);
  });

  it("count a row as often as its weight", async () => {
    const rows = [
      { x: "a", n: 1 },
      { x: "a", n: 2 },
      { x: "b", n: 7 },
    ];
    const { dataset, model } = await buildModel(rows, { x: "categorical", n: "weight" }, [
      [{ groups: [0, 0, 0] }],
    ]);
    const scoreboard = new Scoreboard();
    scoreboard.add(dataset, tableAt(dataset, Int32Array.of(0, 1, 2)), 3);
    const { logp, columns } = scoreboard.result();
    expect(logp).toBeCloseTo(sum(rows.map(({ x, n }) => n * model.logp({ x }))) / 10, 9);
    // This model was built from one copy of each row and so says a, but the weighted mode is b.
    expect(columns[0]).toMatchObject({ error: 0.7, baseline: 0.3 });
  });
});

it("finds a dependent column predictable, noise not, and intervals honest", async () => {
  const random = new Random(4);
  const rows = Array.from({ length: 300 }, (_, row) => ({
    side: row % 2 ? "left" : "right",
    size: (row % 2) * 10 + random.normal(),
    noise: random.normal(),
  }));
  const result = await crossvalidate(rows, { folds: 2, samples: 2, passes: 20, threads: 1 });
  const [side, size, noise] = result.columns;
  expect(result.rows).toBe(300);
  expect(side.error).toBe(0);
  expect(size.ratio).toBeLessThan(0.25);
  expect(noise.ratio).toBeCloseTo(1, 1);
  expect(result.coverage).toBeCloseTo(0.9, 1);
  // The entropy of the true distribution: a coin and two standard Gaussians.
  expect(result.logp).toBeCloseTo(-Math.log(2) - Math.log(2 * Math.PI * Math.E), 0.4);
  await expect(crossvalidate(rows, { folds: 1 })).rejects.toThrow("from 2 to the 300 rows");
  await expect(crossvalidate("absent", { store: tmpdir() })).rejects.toThrow("no dataset");
});
