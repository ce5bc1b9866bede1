/** A table with every column type, under samples that have blocks, warps, bounds and steps. */
import { Random } from "../../src/model/random.js";
import { buildModel, type KindPlan } from "./built-model.js";

const HOUR = 3_600_000;
const ROW_COUNT = 90;

export const SHOP_COLUMNS = {
  order: "id",
  memo: "unused",
  member: "boolean",
  tier: "categorical",
  town: "unbounded_categorical",
  grade: { type: "ordinal", levels: ["poor", "fair", "good", "great"] },
  items: "count",
  price: { type: "real", lower: 0, upper: null, step: 0.01 },
  length: { type: "real", lower: 0, upper: null },
  mass: { type: "real", lower: null, upper: null, step: 0.5 },
  rating: { type: "real", lower: 0, upper: 9, step: 1 },
  rebate: "percent",
  tip: "sparse_real",
  wait: "optional_real",
  coupon: "optional_categorical",
  age: { type: "mixed", labels: ["refused"] },
  placed: "date",
  shipped: "date",
  review: "text",
  extras: "tags",
};

/** Small orders (two rows in three) and large ones. `unit` rescales the length. */
export function shopRows(unit = 1) {
  const random = new Random(7);
  const pick = <Item>(...items: Item[]) => items[random.below(items.length)];
  const stamp = (time: number) => new Date(time).toISOString().slice(0, 16);
  return Array.from({ length: ROW_COUNT }, (_, row) => {
    const large = row % 3 === 2;
    const length = (large ? 30 : 10) + 2 * random.normal();
    const placed = Date.UTC(2021, 0, 1) + Math.floor(random.uniform() * 200 * 24) * HOUR;
    return {
      order: `A${row}`,
      memo: "none",
      member: large || row % 10 === 0 ? "Yes" : "No",
      tier: large ? pick("gold", "gold", "x|y") : pick("basic", "basic", "basic", "x|y"),
      town: large ? pick("Oslo", "Lima") : pick("Lima", "Pune", "Kobe"),
      grade: large ? pick("good", "great", "great") : pick("poor", "fair", "fair", "good"),
      items: random.poisson(large ? 12 : 2),
      price: ((large ? 80 : 4) * Math.exp(0.25 * random.normal())).toFixed(2),
      length: length * unit,
      mass: Math.round(2 * (3 * length + random.normal())) / 2,
      rating: large ? pick(7, 8, 9, 9) : pick(0, 0, 1, 2, 3),
      rebate: `${large ? pick(18, 20, 23) : pick(2, 3, 5)}%`,
      tip: large || row % 9 === 0 ? (5 + 10 * random.uniform()).toFixed(1) : 0,
      wait: large
        ? (20 + 3 * random.normal()).toFixed(1)
        : row % 6 === 0
          ? pick("2.5", "3.1", "4")
          : "",
      coupon: large ? pick("spring", "spring", "autumn") : "",
      age: large
        ? pick<string | number>("refused", "refused", "refused", 61)
        : 20 + random.below(15),
      placed: stamp(placed),
      shipped: stamp(placed + ((large ? 40 : 2) + random.below(6)) * HOUR),
      review: large ? pick("heavy box", "heavy box late") : pick("quick", "quick cheap"),
      extras: large ? pick("wrap", "wrap,card") : pick("", "", "", "card"),
    };
  });
}

export function buildShop(unit = 1) {
  const groupsBy = (groupOf: (row: number) => number) =>
    Array.from({ length: ROW_COUNT }, (_, row) => groupOf(row));
  const bySize = groupsBy((row) => Number(row % 3 === 2));
  const samples: KindPlan[][] = [
    [{ groups: bySize, block: ["length", "mass"], warped: ["price"] }],
    [
      {
        groups: groupsBy((row) => row % 3),
        block: ["length", "mass", "price"],
        warped: ["rating"],
      },
    ],
    [{ groups: bySize }, { columns: ["town", "items"], groups: groupsBy((row) => row % 2) }],
  ];
  return buildModel(shopRows(unit), { columns: SHOP_COLUMNS }, samples);
}
