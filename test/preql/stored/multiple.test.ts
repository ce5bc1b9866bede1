import { extent } from "d3-array";
import { describe, expect, it } from "vitest";
import { mean, upTo } from "../../../src/common/numbers.js";
import { Random } from "../../../src/model/random.js";
import { logistic } from "../../../src/model/special.js";
import { IntervalRegression } from "../../../src/preql/stored/multiple/interval-regression.js";
import { buildModel, variance } from "../built-model.js";
import { SHOP_COLUMNS, shopRows } from "../shop.js";
import { DESIGNS, leastSquares, pooled, tablesOf } from "./pooling.js";

const quiet = { onWarning: () => undefined };

/** One group, in which no column depends on another: every link must come from the correction. */
const linkless = async (rows: Record<string, unknown>[], columns = {}) =>
  (await buildModel(rows, { columns, others: "guess" }, [[{ groups: rows.map(() => 0) }]])).model;

describe("interval regression", () => {
  it("finds the parameters that made its scores, and redraws them with their sampling variance", () => {
    const random = new Random(1);
    const fits = upTo(40).map(() => {
      const xs = upTo(1000).map(() => random.normal());
      const intervals = xs.map((x, at) => {
        const share = random.uniform();
        const score = (Math.log(share / (1 - share)) + 0.3 + 0.8 * x) / Math.exp(0.2 * x);
        const [low, high] = [
          [score, score],
          [Math.floor(score), Math.ceil(score)],
          score < 0.5 ? [-Infinity, 0.5] : [0.5, Infinity],
        ][at % 3];
        return { low, high, weight: 1 };
      });
      const predictors = xs.map((x) => [x, 1, x]);
      return new IntervalRegression(intervals, predictors, 1);
    });
    [0.2, 0.3, 0.8].forEach((truth, k) => {
      const estimates = fits.map(({ estimate }) => estimate[k]);
      const redrawn = upTo(200).map(() => fits[0].redrawn(() => random.normal(), random)[k]);
      expect(Math.abs(mean(estimates) - truth)).toBeLessThan(0.03);
      expect(Math.abs(Math.log(variance(redrawn) / variance(estimates)))).toBeLessThan(0.7);
    });
    const below = upTo(5000).map(() =>
      Number(fits[0].drawShare(Float64Array.of(0.2, 0.3, 0.8), [1, 1, 1], random) < logistic(1)),
    );
    expect(mean(below)).toBeCloseTo(logistic(Math.exp(0.2) - 1.1), 1.5);
  });
});

describe("impute, with a count", () => {
  it.each(["linear", "categories"])("restores the %s links that the model lacks", async (name) => {
    const design = DESIGNS[name];
    const { whole, gapped } = tablesOf(design, 2000, new Random(0));
    const model = await linkless(gapped, { y: "real" });
    const fits = pooled(design, model.impute({ table: true, count: 5, ...quiet }));
    const full = leastSquares(design, whole);
    // Plain draws would give under 0.7.
    expect(Math.abs(mean(fits.map(({ slope }, k) => slope / full[k].slope)) - 1)).toBeLessThan(
      0.12,
    );
  });

  it("varies a mean between tables as the posterior does", async () => {
    const random = new Random(2);
    const rows = upTo(200).map((row) => ({ x: row < 50 ? random.normal() : null, z: row % 2 }));
    const drawn = (await linkless(rows, { x: "real" })).impute({ table: true, count: 300 });
    const means = upTo(300).map((at) =>
      mean(drawn.slice(200 * at, 200 * (at + 1)).map(({ x }) => Number(x))),
    );
    const spread = variance(rows.slice(0, 50).map(({ x }) => Number(x)));
    const cells = (some: Record<string, unknown>[]) => extent(some, ({ x }) => x as number);
    expect(cells(drawn)).toEqual(cells(rows).map((end) => expect.closeTo(Number(end), 5)));
    // σ² (1/n_present − 1/n). Draws with fixed parameters would give a quarter of it.
    expect(variance(means) / (spread * (1 / 50 - 1 / 200))).toBeCloseTo(1, 0.2);
  });

  it("draws every type, keeps the other cells, and follows its seed", async () => {
    const names = Object.keys(SHOP_COLUMNS).slice(2);
    const rows = shopRows().map((row, at) => ({ ...row, [names[at % names.length]]: undefined }));
    const model = await linkless(rows, SHOP_COLUMNS);
    const options = { table: true, count: 2, columns: names, mark: true, ...quiet } as const;
    const drawn = model.impute(options);
    const best = model.impute({ table: true, ...quiet });
    expect(drawn.map(({ imputation, order }) => [imputation, order])).toEqual(
      [1, 2].flatMap((imputation) => rows.map(({ order }) => [imputation, order])),
    );
    drawn.forEach((row, at) => {
      for (const name of names) {
        if (row[`${name}_filled`]) expect(row[name]).not.toBeNull();
        else expect(row[name]).toEqual(best[at % rows.length][name]);
      }
      expect(["poor", "fair", "good", "great"]).toContain(row.grade);
      expect(Number.isInteger(row.items) && Number.isInteger(2 * Number(row.mass))).toBe(true);
      expect(Math.abs(Number(row.rating) - 4.5)).toBeLessThanOrEqual(4.5);
    });
    expect(model.impute(options)).toEqual(drawn);
    expect(model.impute({ ...options, seed: 1 })).not.toEqual(drawn);
  });
});
