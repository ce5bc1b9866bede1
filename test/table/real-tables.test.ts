import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { loadTable } from "../../src/table/open.js";
import type { LoadedTable } from "../../src/table/table.js";
import { hasShared, sharedPath } from "../shared.js";
import { survey } from "./files.js";

const load = (path: string) => loadTable(sharedPath(path));
const recordsOf = ({ columns, rows }: LoadedTable) =>
  rows.map((row) => Object.fromEntries(columns.map((name, at) => [name, row[at]])));

describe.skipIf(!hasShared)("published tables", () => {
  it.each([
    ["tables/bank.csv", 4521, 17, "age", { counts: { numbers: 4521 } }],
    ["tables/telco.csv", 7043, 21, "TotalCharges", { counts: { missing: 11, words: 0 } }],
    ["tables/ames.csv", 1460, 81, "MasVnrType", { spelling: { missing: ["NA"] } }],
    ["tables/penguins_raw.csv", 344, 17, "Date Egg", { counts: { dates: 344 } }],
    [
      "messy/AirQualityUCI.csv",
      9357,
      15,
      "Date",
      { spelling: { date: { order: "dmy" }, number: { decimal: "," } } },
    ],
    ["messy/bikes.csv", 310, 10, "Côte-Sainte-Catherine", { counts: { numbers: 310 } }],
    [
      "messy/gdp_per_capita.csv",
      189,
      7,
      "2015",
      { spelling: { missing: ["n/a"] }, counts: { words: 0 } },
    ],
    [
      "messy/GLB.Ts+dSST.csv",
      143,
      19,
      "D-N",
      { spelling: { missing: ["***"] }, counts: { numbers: 142 } },
    ],
    ["messy/world_bank.csv", 264, 60, "1960", { counts: { words: 0 } }],
    [
      "messy/pulitzer-circulation-data.csv",
      50,
      7,
      "Daily Circulation, 2004",
      { counts: { numbers: 50 } },
    ],
    ["messy/cabinet-turnover.csv", 379, 8, "start_date", { spelling: { date: { order: "mdy" } } }],
  ])(
    "%s has %i rows of %i columns, and %s is understood",
    async (path, rows, columns, name, expected) => {
      const table = await load(path);
      expect([table.rows.length, table.columns.length]).toEqual([rows, columns]);
      expect(survey(table)[table.columns.indexOf(name)]).toMatchObject({ ...expected, notes: [] });
    },
  );

  it.each(["animals", "satellites"])("%s is the same in all five formats", async (name) => {
    // The files themselves differ from the thirteenth digit on.
    const round = (cell: string) => (cell === "" || isNaN(+cell) ? cell : Math.fround(+cell));
    const values = async (extension: string) => {
      const { columns, rows } = await load(`tables/${name}.${extension}`);
      return new Map(
        columns.map((column, at) => [column, rows.map((row) => round(row[at])).join("|")]),
      );
    };
    const expected = await values("csv");
    for (const extension of ["csv.gz", "jsonl", "arrow", "parquet"])
      expect(await values(extension)).toEqual(expected);
  });

  it("gives csv-spectrum's JSON for each of its files", async () => {
    const names = readdirSync(sharedPath("messy/csv-spectrum/csvs"));
    expect(names.length).toBeGreaterThan(10);
    for (const name of names) {
      const json = readFileSync(
        sharedPath(`messy/csv-spectrum/json/${name.replace(".csv", ".json")}`),
        "utf8",
      );
      expect(recordsOf(await load(`messy/csv-spectrum/csvs/${name}`)), name).toEqual(
        JSON.parse(json),
      );
    }
  });
});
