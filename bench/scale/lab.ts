import { cpSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { featureIdsOf } from "../../src/model/sample.js";
import { openDataset } from "../../src/runner/stored/open.js";
import { loom } from "../command.js";
import type { Cost } from "../result.js";

/** A table from `loom generate`, transformed into the dataset `name`. */
export interface Planted {
  name: string;
  rowCount: number;
  label: string;
  /** Holds rows.csv, schema.csv and the truth. */
  folder: string;
  transform: Cost;
}

export interface Fit {
  name: string;
  infer: Cost;
}

/** The adjusted Rand index (Hubert and Arabie, 1985): 1 for the same partition, 0 for chance. */
function adjustedRand(first: number[], second: number[]): number {
  const pairsWithin = (labels: unknown[]): number => {
    const sizes = new Map<unknown, number>();
    for (const label of labels) sizes.set(label, (sizes.get(label) ?? 0) + 1);
    return [...sizes.values()].reduce((sum, size) => sum + (size * (size - 1)) / 2, 0);
  };
  const [a, b] = [pairsWithin(first), pairsWithin(second)];
  const both = pairsWithin(first.map((label, item) => `${label} ${second[item]}`));
  const chance = (a * b) / pairsWithin(first.map(() => 0));
  return both === a && both === b ? 1 : (both - chance) / ((a + b) / 2 - chance);
}

/** Makes each table and each fit once, in a scratch store, however many measures need it. */
export class Lab {
  private readonly tables = new Map<string, Planted>();
  private readonly fits = new Map<string, Fit>();

  constructor(
    readonly store: string,
    private readonly seed: number,
  ) {}

  run(args: string[], input?: string): Cost {
    console.error(`loom ${args.join(" ").replaceAll(`${this.store}/`, "")}`);
    return loom(this.store, args, input);
  }

  table(rowCount: number, featureCount: number): Planted {
    const name = `${rowCount}x${featureCount}`;
    const known = this.tables.get(name);
    if (known) return known;
    const folder = join(this.store, ".tables", name);
    const size = ["--features", String(featureCount), "-n", String(rowCount)];
    this.run(["generate", folder, ...size, "--seed", String(this.seed)]);
    const files = [join(folder, "schema.csv"), join(folder, "rows.csv")];
    const transform = this.run(["transform", name, ...files]);
    const label = [rowCount, featureCount].map((count) => count.toLocaleString("en")).join(" × ");
    const table = { name, rowCount, label, folder, transform };
    this.tables.set(name, table);
    return table;
  }

  /** A dataset of its own with the same files, so that a command can change it. */
  copy(name: string, suffix: string): string {
    const copy = `${name}-${suffix}`;
    cpSync(join(this.store, name), join(this.store, copy), { recursive: true });
    return copy;
  }

  fit(table: Planted, flags = ["--samples", "1"]): Fit {
    const key = [table.name, ...flags].join(" ");
    const known = this.fits.get(key);
    if (known) return known;
    const name = this.copy(table.name, String(this.fits.size));
    const fit = { name, infer: this.run(["infer", name, "--seed", String(this.seed), ...flags]) };
    this.fits.set(key, fit);
    return fit;
  }

  /** How well the first sample's kinds match those that were planted. */
  recovery(table: Planted, fit: Fit): { planted: number; found: number; agreement: number } {
    const truth: { kinds: { columns: { name: string }[] }[] } = JSON.parse(
      readFileSync(join(table.folder, "model.json"), "utf8"),
    );
    const planted = new Map(
      truth.kinds.flatMap(({ columns }, kind) => columns.map(({ name }) => [name, kind] as const)),
    );
    const { samples, features } = openDataset(fit.name, { store: this.store });
    const pairs = samples[0].kinds.flatMap(({ components }, kind) =>
      components.flatMap(featureIdsOf).map((id) => [kind, planted.get(features[id].name) ?? -1]),
    );
    return {
      planted: truth.kinds.length,
      found: samples[0].kinds.length,
      agreement: adjustedRand(
        pairs.map(([found]) => found),
        pairs.map(([, kind]) => kind),
      ),
    };
  }
}
