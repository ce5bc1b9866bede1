import { booking, type Made, made } from "../../rules/tables.js";
import { buildModel } from "../built-model.js";

/** A model whose groups are the rows with a car and those without. */
export async function modelOfBookings(rows: Made[] = made(600, booking)) {
  const groups = rows.map(({ car }) => Number(car === "yes"));
  return (await buildModel(rows, { columns: {}, others: "guess" }, [[{ groups }]])).model;
}
