import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { gunzipSync } from "node:zlib";
import { parse } from "csv-parse/sync";
import glob from "fast-glob";

export type Row = Record<string, string>;

/** A folder with schema.csv, train.csv.gz, test.csv.gz, and masked.csv.gz (test rows with gaps). */
export interface Case {
  name: string;
  folder: string;
  /** Of the four files' content. */
  digest: string;
  idColumn: string;
  /** The modelled columns. */
  columns: { name: string; type: string }[];
  trainingRows: number;
}

export type Part = "train" | "test" | "masked";

export function partFile(folder: string, part: Part): string {
  return join(folder, `${part}.csv.gz`);
}

function readText(file: string): Buffer {
  return file.endsWith(".gz") ? gunzipSync(readFileSync(file)) : readFileSync(file);
}

export function readRows(file: string): Row[] {
  return parse(readText(file), { columns: true });
}

function openCase(folder: string): Case {
  const parts = (["train", "test", "masked"] as const).map((part) => partFile(folder, part));
  const [schema, train, ...others] = [join(folder, "schema.csv"), ...parts].map(readText);
  const hash = createHash("sha256");
  for (const text of [schema, train, ...others]) hash.update(text);
  const declared = parse(schema, { from: 2 }).map(([name, type]) => ({ name, type }));
  const id = declared.find(({ type }) => type === "id");
  if (!id) throw new Error(`${folder}/schema.csv must declare an id column.`);
  return {
    name: basename(folder),
    folder,
    digest: hash.digest("hex").slice(0, 12),
    idColumn: id.name,
    columns: declared.filter((column) => column !== id),
    trainingRows: parse(train, { from: 2 }).length,
  };
}

export function cellCount({ trainingRows, columns }: Case): number {
  return trainingRows * columns.length;
}

/** The cases in a folder (or the one that it is), smallest first; all of them unless some are named. */
export function findCases(root: string, names?: string[]): Case[] {
  const found = glob.sync("{,*/}train.csv.gz", { cwd: resolve(root), absolute: true }).map(dirname);
  if (found.length === 0) throw new Error(`${root} holds no case: no folder has a train.csv.gz.`);
  const known = found.map((folder) => basename(folder));
  const unknown = names?.find((name) => !known.includes(name));
  if (unknown) throw new Error(`There is no case ${unknown}. Choose from ${known.join(", ")}.`);
  return found
    .filter((folder) => names?.includes(basename(folder)) ?? true)
    .map(openCase)
    .sort((a, b) => cellCount(a) - cellCount(b));
}
