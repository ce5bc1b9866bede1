import { Random } from "../../src/model/random.js";
import { buildModel } from "../preql/built-model.js";

const ROW_COUNT = 600;
const KINDS = ["city", "airport", "clinic"];
const SYLLABLES = ["ba", "do", "fi", "gu", "ka", "lo", "mi", "nu", "pe", "ro"];
export const SPACED_ID = "X  591";
export const LONG_NAME = `Renée ${"Featherstonehaugh_".repeat(6)}`;

const two = (number: number) => String(number).padStart(2, "0");
export const riderOf = (row: number) =>
  `Ms ${[...String(row).padStart(3, "0")].map((digit) => SYLLABLES[+digit]).join("")}`;

/** Airport trips are long, and the clinic's riders are old. Trip 14 has a typo, 22 a shifted decimal, and 600 is a duplicate. */
export function buildTrips() {
  const random = new Random(2);
  const rows = Array.from({ length: ROW_COUNT }, (_, row) => {
    const kind = KINDS[row % 3];
    const miles = (kind === "airport" ? 20 : 4) + 0.6 * random.normal();
    return {
      trip: row === 590 ? SPACED_ID : String(row + 1),
      rider: row === 21 ? LONG_NAME : riderOf(row),
      kind: row === 13 ? "aiprort" : kind,
      miles: row === 21 ? "412" : miles.toFixed(2),
      age: row % 50 === 3 ? "" : Math.round((kind === "clinic" ? 80 : 35) + 3 * random.normal()),
      zone: `Zone ${(row * 7) % 550}`,
      start: `${two(1 + (row % 28))}/${two(1 + (row % 11))}/2021 ${two(row % 24)}:${two(row % 60)}:30`,
      tip: row % 5 === 0 ? "0" : (1 + 4 * random.uniform()).toFixed(2),
      coupon: row % 4 === 0 ? "" : ["gold", "plain"][row % 2],
      floor: row % 100 === 9 ? "" : ["up", "down"][Number(random.uniform() < 0.1)],
    };
  });
  rows[599] = { ...rows[596], trip: "600" };
  const types = {
    trip: "id",
    rider: "unused",
    kind: "categorical",
    miles: "real",
    age: "real",
    zone: "unbounded_categorical",
    start: "date",
    tip: "sparse_real",
    coupon: "optional_categorical",
    floor: "unbounded_categorical",
  };
  const kinds = [
    { columns: ["kind", "miles", "age"], groups: rows.map((_, row) => row % 3) },
    { groups: rows.map(() => 0) },
  ];
  return buildModel(rows, { columns: types }, [kinds]);
}
