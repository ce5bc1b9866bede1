import { expect, it } from "vitest";
import { chanceOfSoMany } from "../../../src/preql/quality/drift/fisher.js";
import { booking, type Made, made, rounded } from "../../rules/tables.js";
import { modelOfBookings } from "./bookings.js";

const model = await modelOfBookings();
const later = (count: number, seed: number) =>
  made(count, (random, row) => booking(random, row, 400), seed);
const fresh = later(400, 2);

it("raises a false alarm at most one time in twenty, though the dates have moved on", () => {
  const alarms = Array.from({ length: 40 }, (_, seed) =>
    model.drift(later([1, 10, 60, 300][seed % 4], seed + 10)),
  );
  expect(alarms.filter((changes) => changes.length > 0).length).toBeLessThanOrEqual(2);
  expect(model.drift(fresh)).toEqual([]);
});

it.each<[string, string, (row: Made, at: number) => Made]>([
  ["price", "gaps", (_, at) => (at % 10 === 0 ? { price: "" } : {})],
  ["parking", "gaps", ({ parking }) => ({ parking: parking || 9.5 })],
  ["city", "new levels", (_, at) => (at % 25 === 0 ? { city: "Atlantis" } : {})],
  ["price", "new levels", (_, at) => (at % 25 === 0 ? { price: "ask" } : {})],
  ["price", "range", (_, at) => (at % 25 === 0 ? { price: -999 } : {})],
  ["price", "values", ({ price }) => ({ price: rounded(1.3 * Number(price)) })],
  ["total, nights, price", "relation", (_, at) => (at % 20 === 0 ? { total: 250 } : {})],
  ["arrive, leave", "relation", ({ arrive }) => ({ leave: arrive })],
  ["price, car", "relation", (_, at) => ({ car: Number(fresh[at].price) > 66 ? "yes" : "no" })],
])("finds a change in %s: %s", (columns, change, alter) => {
  const changes = model.drift(fresh.map((row, at) => ({ ...row, ...alter(row, at) })));
  expect(changes).toContainEqual(expect.objectContaining({ columns, change }));
});

it("names a new level with its share, and nothing else", () => {
  expect(
    model.drift(
      fresh.map((row, at) => (at % 25 === 0 ? { ...row, car: "van" } : row)),
      { columns: ["car", "price"] },
    ),
  ).toEqual([
    { columns: "car", change: "new levels", detail: 'car is "van"', fitted: 0, batch: 0.04 },
  ]);
});

it("reports a renamed column as lost and new, unless it is not asked about", () => {
  const renamed = fresh.map(({ price, ...rest }) => ({ ...rest, cost: price }));
  expect(model.drift(renamed).map(({ columns, change }) => [columns, change])).toEqual([
    ["price", "lost column"],
    ["cost", "new column"],
  ]);
  expect(model.drift(renamed, { columns: ["city", "total"] })).toEqual([]);
});

it("refuses an empty batch", () => {
  expect(() => model.drift([])).toThrow("no rows");
});

it("gives the probabilities of Fisher's tea tasting", () => {
  const chance = (right: number) =>
    chanceOfSoMany({ count: 4 - right, total: 4 }, { count: right, total: 4 });
  expect([4, 3, 0].map(chance)).toEqual(
    [1 / 70, 17 / 70, 1].map((each) => expect.closeTo(each, 10)),
  );
});
