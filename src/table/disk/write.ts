import { createWriteStream } from "node:fs";
import { lstat, rename, rm } from "node:fs/promises";
import type { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { LoomError } from "../../common/errors.js";
import { explainFileError } from "./file-error.js";
import type { Encoder, OutputTable } from "../write/output.js";

export type { OutputCell, OutputRows, OutputTable } from "../write/output.js";

export const OUTPUT_FORMATS = ["csv", "tsv", "json", "jsonl", "parquet", "arrow"] as const;
type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

const ENCODERS: Record<OutputFormat, () => Promise<Encoder>> = {
  csv: async () => (await import("../write/csv.js")).encodeCsv,
  tsv: async () => {
    const { encodeCsv } = await import("../write/csv.js");
    return (table) => encodeCsv(table, "\t");
  },
  json: async () => (await import("../write/json.js")).encodeJson,
  jsonl: async () => (await import("../write/json.js")).encodeJsonLines,
  parquet: async () => (await import("../write/parquet.js")).encodeParquet,
  arrow: async () => (await import("../write/arrow.js")).encodeArrow,
};

const SYNONYMS = new Map(
  Object.entries({ ndjson: "jsonl", pq: "parquet", feather: "arrow", ipc: "arrow" }),
);

/** The format that a file's name asks for, if any. A final `.gz` is passed over. */
export function formatOfPath(path: string): OutputFormat | undefined {
  const extension = /\.(\w+?)(?:\.gz)?$/.exec(path.toLowerCase())?.[1] ?? "";
  return OUTPUT_FORMATS.find((format) => format === (SYNONYMS.get(extension) ?? extension));
}

/** A table as the successive pieces of a file. Text formats give a piece for each batch. */
export async function* encodeTable(
  table: OutputTable,
  format: OutputFormat,
): AsyncIterable<string | Uint8Array> {
  yield* (await ENCODERS[format]())(table);
}

async function writeFile(pieces: Pieces, path: string): Promise<void> {
  // A rename would replace a device, a pipe or a link, where the user means to write through it.
  const replaceable = (await lstat(path).catch(() => undefined))?.isFile() ?? true;
  const draft = replaceable ? `${path}.${process.pid}.part` : path;
  try {
    const file = createWriteStream(draft);
    await (/\.gz$/i.test(path) ? pipeline(pieces, createGzip(), file) : pipeline(pieces, file));
    if (replaceable) await rename(draft, path);
  } catch (error) {
    if (replaceable) await rm(draft, { force: true }).catch(() => undefined);
    throw explainFileError(error, `Cannot write ${path}`);
  }
}

/** Writes to a file, which appears whole or not at all, to an open stream, or to standard output. */
export async function writePieces(pieces: Pieces, target: string | Writable = "-"): Promise<void> {
  if (typeof target === "string" && target !== "-") return writeFile(pieces, target);
  await pipeline(pieces, target === "-" ? process.stdout : target, { end: false });
}

/** Writes as `writePieces` does, in the format given, else the one that a file's name asks for, else CSV. */
export async function writeTable(
  table: OutputTable,
  target: string | Writable = "-",
  format?: OutputFormat,
): Promise<void> {
  const path = typeof target === "string" ? target : "";
  if (!format && /\.xlsx?$/i.test(path)) {
    throw new LoomError(`Cannot write ${path} as a workbook. Name a .csv file, which Excel opens.`);
  }
  await writePieces(encodeTable(table, format ?? formatOfPath(path) ?? "csv"), target);
}
