import { expect, it } from "vitest";
import { booking, made } from "../../rules/tables.js";
import { modelOfBookings } from "./bookings.js";

const rows = made(200, booking);
Object.assign(rows[5], { nights: 2, price: 50.5, total: 1010 });
Object.assign(rows[9], { arrive: "2022-05-05", leave: "2022-05-01" });
Object.assign(rows[11], { car: "no", parking: 7.5 });
const model = await modelOfBookings(rows);

it("counts each rule's rows and exceptions", () => {
  expect(model.rules().map(Object.values)).toEqual([
    ["total = nights * price", "equation", false, 200, 1, "5"],
    ["leave >= arrive", "order", false, 200, 1, "9"],
    ["city fixes country", "lookup", false, 200, 0, ""],
    ["parking is empty exactly when car is no", "implication", false, 200, 1, "11"],
  ]);
});

it("lists each exception with what the rule allows", () => {
  expect(model.rules({ exceptions: true }).map((each) => Object.values(each).slice(1))).toEqual([
    ["5", "total", 1010, "101.00"],
    ["9", "leave", "2022-05-01", "at least 2022-05-05"],
    ["11", "parking", 7.5, "empty"],
  ]);
});

it("logp names the columns that it left out", () => {
  const row = { ...rows[11], country: "Atlantis", price: "", total: undefined };
  const options = { omitted: true, onWarning() {} } as const;
  const omitted = "country, price, total";
  expect(model.logp([rows[11], row], options).map((each) => each.omitted)).toEqual(["", omitted]);
  expect(model.logp(row, options)).toEqual({ logp: model.logp(row, { onWarning() {} }), omitted });
});
