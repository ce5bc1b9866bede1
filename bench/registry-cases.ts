import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import { stringify } from "csv-stringify/sync";
import { hashText, Random } from "../src/model/random.js";
import { CACHE } from "./cache.js";
import { type Part, partFile } from "./case.js";

const DATA = new URL("../node_modules/vega-datasets/data/", import.meta.url);
const TEST_SHARE = 0.2;
const MASKED_SHARE = 0.2;

interface Source {
  file: string;
  /** Each real column, with the step in which it was recorded. */
  reals: Record<string, number>;
  categories: string[];
  /** The column that the benchmark of the jobs predicts. */
  target: string;
}

const SOURCES: Record<string, Source> = {
  penguins: {
    file: "penguins.json",
    reals: {
      "Beak Length (mm)": 0.1,
      "Beak Depth (mm)": 0.1,
      "Flipper Length (mm)": 1,
      "Body Mass (g)": 25,
    },
    categories: ["Species", "Island", "Sex"],
    target: "Sex",
  },
  cars: {
    file: "cars.json",
    reals: {
      Miles_per_Gallon: 0.1,
      Displacement: 1,
      Horsepower: 1,
      Weight_in_lbs: 1,
      Acceleration: 0.1,
    },
    categories: ["Cylinders", "Year", "Origin"],
    target: "Miles_per_Gallon",
  },
  weather: {
    file: "weather.csv",
    reals: { precipitation: 0.1, temp_max: 0.1, temp_min: 0.1, wind: 0.1 },
    categories: ["location", "weather"],
    target: "weather",
  },
  movies: {
    file: "movies.json",
    reals: {
      "US Gross": 1,
      "Worldwide Gross": 1,
      "Production Budget": 1e5,
      "Running Time min": 1,
      "Rotten Tomatoes Rating": 1,
      "IMDB Rating": 0.1,
      "IMDB Votes": 1,
    },
    categories: ["MPAA Rating", "Distributor", "Source", "Major Genre", "Creative Type"],
    target: "IMDB Rating",
  },
  birdstrikes: {
    file: "birdstrikes.csv",
    reals: { "Speed IAS in knots": 5 },
    categories: [
      "Airport Name",
      "Aircraft Make Model",
      "Effect Amount of damage",
      "Aircraft Airline Operator",
      "Origin State",
      "Phase of flight",
      "Wildlife Size",
      "Wildlife Species",
      "Time of day",
    ],
    target: "Time of day",
  },
};

function recordsOf(file: string): Record<string, unknown>[] {
  const text = readFileSync(new URL(file, DATA), "utf8");
  return file.endsWith(".json") ? JSON.parse(text) : parse(text, { columns: true });
}

function writeCase(folder: string, { file, reals, categories }: Source): void {
  const random = new Random(hashText(file));
  const names = [...Object.keys(reals), ...categories];
  const rows = random.shuffle(recordsOf(file)).map((record, index) => {
    const cells = names.map((name) => {
      const cell = String(record[name] ?? "");
      if (cell === "") return "";
      // The prefix keeps a level such as None or 4 from being read as missing or as a number.
      if (!(name in reals)) return `is ${cell}`;
      // With noise of one step, no model gains density from spikes on repeated values.
      return (Number(cell) + reals[name] * (random.uniform() - 0.5)).toPrecision(12);
    });
    return [`r${index}`, ...cells];
  });
  const test = rows.splice(0, Math.round(TEST_SHARE * rows.length));
  const masked = test.map(([id, ...cells]) => [
    id,
    ...cells.map((cell) => (random.uniform() < MASKED_SHARE ? "" : cell)),
  ]);

  mkdirSync(folder, { recursive: true });
  const types = names.map((name) => [name, name in reals ? "real" : "categorical"]);
  writeFileSync(
    join(folder, "schema.csv"),
    stringify([["Feature Name", "Type"], ["id", "id"], ...types]),
  );
  for (const [part, cells] of Object.entries({ train: rows, test, masked })) {
    writeFileSync(
      partFile(folder, part as Part),
      gzipSync(stringify([["id", ...names], ...cells])),
    );
  }
}

/** Makes the same cases on every machine from the vega-datasets package, and gives their folder. */
export function writeRegistryCases(): string {
  const root = join(CACHE, "cases");
  for (const [name, source] of Object.entries(SOURCES)) writeCase(join(root, name), source);
  return root;
}

/** Writes the same columns with their cells as published, and gives FILE:TARGET for each table. */
export function writeRegistryTables(): string[] {
  const folder = join(CACHE, "tables");
  mkdirSync(folder, { recursive: true });
  return Object.entries(SOURCES).map(([name, { file, reals, categories, target }]) => {
    const path = join(folder, `${name}.csv`);
    const columns = [...Object.keys(reals), ...categories];
    writeFileSync(path, stringify(recordsOf(file), { header: true, columns }));
    return `${path}:${target}`;
  });
}
