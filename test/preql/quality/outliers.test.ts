import { expect, it } from "vitest";
import { Random } from "../../../src/model/random.js";
import { Cloud } from "../../../src/preql/quality/outliers/cloud.js";
import { booking, made, rounded } from "../../rules/tables.js";
import { buildModel, mean, sum } from "../built-model.js";
import { modelOfBookings } from "./bookings.js";

const model = await modelOfBookings();
const fresh = made(200, booking, 2);

it("puts a tight group of outliers first, in a table with gaps", async () => {
  const rows = made(300, (random, row) => {
    const number = () => rounded(row < 15 ? 4 + 0.05 * random.normal() : random.normal());
    return {
      a: number(),
      b: number(),
      c: row % 4 === 0 ? "" : number(),
      side: random.below(2) ? "up" : "down",
    };
  });
  const groups = rows.map((_, row) => Number(row < 15));
  const { model } = await buildModel(rows, { columns: {}, others: "guess" }, [[{ groups }]]);
  expect(model.outliers({ top: 15 }).map(({ id }) => Number(id) < 15)).toEqual(
    Array(15).fill(true),
  );
});

it.each([
  [{ price: 6000 }, "price"],
  [{ country: "Atlantis" }, "country"],
  [{ nights: "many" }, "nights"],
  [{ arrive: "2022-01-01", leave: "2022-06-01" }, "leave"],
])("ranks a new row with %o among the first, and blames that column", (change, column) => {
  const first = model.outliers(fresh.with(40, { ...fresh[40], ...change }), { top: 5 });
  expect(first.find(({ id }) => id === "40")?.columns.split(", ")[0]).toBe(column);
});

it("scores ordinary rows near 0, whether stored, later or with cells missing", () => {
  const later = made(200, (random, row) => booking(random, row, 1000), 2);
  const scores = (rows: object[]) =>
    model.outliers(rows, { onWarning() {} }).map(({ score }) => score);
  expect(scores(later)).toEqual(scores(fresh));
  const sparse = fresh.map(({ price, car }) => ({ price, car }));
  for (const all of [scores(fresh), scores(sparse), model.outliers().map(({ score }) => score)])
    expect(Math.abs(mean(all))).toBeLessThan(1);
});

it("sees two ordinary numbers that do not go together, in any units", () => {
  const random = new Random(0);
  const points = Array.from({ length: 500 }, () => random.normal()).map((x) => [
    x,
    x + 0.2 * random.normal(),
    random.normal(),
  ]);
  const [plain, scaled] = [1, 1e6].map((unit) => {
    const cloud = new Cloud(points.map(([x, y, z]) => Float64Array.of(x, unit * y, z)));
    return [1, -1, NaN].map((y) => sum(cloud.surprisals(Float64Array.of(1, unit * y, 0))));
  });
  expect(plain[1]).toBeGreaterThan(plain[0] + 4);
  expect(plain[2]).toBeLessThan(1);
  expect(scaled).toEqual(plain.map((each) => expect.closeTo(each, 6)));
});

it("refuses rows with none of the columns", () => {
  expect(() => model.outliers([{ prize: 3 }])).toThrow("none of the model's columns");
});
