import type { Random } from "../../../src/model/random.js";
import { type Made, made, rounded } from "../../rules/tables.js";
import { buildModel } from "../built-model.js";

const SHOPS = ["Union Sq", "Upper East Side", "Upper West Side", "Harlem", "Gate 4", "Gate 7"];
const day = (days: number) => new Date(Date.UTC(2022, 0, 1 + days)).toISOString().slice(0, 10);

/** Orders, in which the shop fixes the area and the total is a sum. Bulky ones weigh and cost more. */
export function order(random: Random, _row: number, later = 0): Made {
  const [shop, isBulky, placed] = [
    random.below(6),
    random.uniform() < 0.4,
    later + random.below(60),
  ];
  const price = rounded((isBulky ? 90 : 20) * Math.exp(0.2 * random.normal()));
  const tip = rounded(3 * Math.exp(0.3 * random.normal()));
  return {
    shop: SHOPS[shop],
    area: shop % 2 === 0 ? "north" : "south",
    size: isBulky ? "bulky" : "small",
    payment: random.uniform() < 0.7 ? "credit card" : "cash",
    placed: day(placed),
    sent: day(placed + 1 + random.below(4)),
    kg: rounded((isBulky ? 30 : 4) * Math.exp(0.15 * random.normal()), 1),
    price,
    tip,
    total: rounded(price + tip),
  };
}

/** Spelled as a file would have them, with the changes made by row. */
export function orders(count: number, changes: Record<number, (row: Made) => Made> = {}, seed = 1) {
  return made(count, order, seed).map((row, at) =>
    Object.fromEntries(
      Object.entries({ ...row, ...changes[at]?.(row) }).map(([key, cell]) => [key, String(cell)]),
    ),
  );
}

export async function modelOf(rows: Made[], codebook: object = {}) {
  const groups = rows.map(({ size }) => Number(size === "bulky"));
  return (await buildModel(rows, { columns: {}, others: "guess", ...codebook }, [[{ groups }]]))
    .model;
}
