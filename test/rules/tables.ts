import { Random } from "../../src/model/random.js";
import { findTableRules, type TableRules } from "../../src/rules/table-rules.js";
import { loadRows } from "../../src/tasks/ingest/load-rows.js";

export type Made = Record<string, unknown>;

export const rounded = (x: number, decimals = 2) => Number(x.toFixed(decimals));

export function made(count: number, make: (random: Random, row: number) => Made, seed = 1): Made[] {
  const random = new Random(seed);
  return Array.from({ length: count }, (_, row) => make(random, row));
}

export async function rulesIn(rows: Made[], schema?: object): Promise<TableRules> {
  return findTableRules(await loadRows({ rows, schema }));
}

export async function textsIn(rows: Made[], schema?: object): Promise<string[]> {
  return (await rulesIn(rows, schema)).rules.map(({ text }) => text);
}

const day = (days: number) => new Date(Date.UTC(2022, 0, 1 + days)).toISOString().slice(0, 10);

/** Bookings, with a rule of each kind. Their dates begin `later` days after the start of 2022. */
export function booking(random: Random, _row: number, later = 0): Made {
  const [city, arrive, nights] = [random.below(12), later + random.below(300), 1 + random.below(9)];
  const price = rounded(60 * Math.exp(0.4 * random.normal()));
  const hasCar = random.uniform() < 0.4;
  return {
    city: `city${city}`,
    country: `country${city % 4}`,
    arrive: day(arrive),
    leave: day(arrive + 1 + random.below(9)),
    nights,
    price,
    total: rounded(nights * price),
    car: hasCar ? "yes" : "no",
    parking: hasCar ? rounded(5 + 10 * random.uniform()) : "",
  };
}
