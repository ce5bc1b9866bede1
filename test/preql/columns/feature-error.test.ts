import { expect, it } from "vitest";
import { mean, sum } from "../built-model.js";
import { buildShop, shopRows } from "../shop.js";

const { model } = await buildShop();
const rows = shopRows();
const errorOf = (column: string) => model.featureError(column)[0].error;

it.each(["price", "length", "items", "rating", "tip"] as const)(
  "is the Kolmogorov distance for %s",
  (column) => {
    const values = rows.map((row) => Number(row[column]));
    const gaps = values.flatMap((at) => [
      model.probability({ [column]: { lte: at } }) -
        mean(values.map((value) => Number(value <= at))),
      model.probability({ [column]: { lt: at } }) - mean(values.map((value) => Number(value < at))),
    ]);
    expect(errorOf(column)).toBeCloseTo(Math.max(...gaps.map(Math.abs)), 6);
  },
);

it("is the total variation for a category", () => {
  const gaps = model
    .distribution("town")
    .map(
      ({ value, probability }) =>
        probability - mean(rows.map(({ town }) => Number(town === value))),
    );
  expect(errorOf("town")).toBeCloseTo(sum(gaps.map(Math.abs)) / 2, 9);
});

it("is small but not zero for every type under a fair model", () => {
  for (const { column, error, at } of model.featureError()) {
    expect(error, column).toBeGreaterThan(0);
    expect(error, column).toBeLessThan(0.2);
    expect(at, column).not.toBeUndefined();
  }
});
