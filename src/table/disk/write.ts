import { existsSync } from "node:fs";
import { dirname } from "node:path";
import { Writable } from "node:stream";
import { pipeline } from "node:stream/promises";
import { LoomError } from "../../common/errors.js";
import { OutputFile } from "../../store/output.js";
import type { NamedOutput } from "../../store/ownership/named-files.js";
import { encodeCsv } from "../write/csv.js";
import { encodeJson, encodeJsonLines } from "../write/json.js";
import type { Encoder, OutputTable } from "../write/output.js";
import { typedGroups } from "./typed-columns.js";

export type { OutputCell, OutputRows, OutputTable } from "../write/output.js";

export const OUTPUT_FORMATS = ["csv", "tsv", "json", "jsonl", "parquet", "arrow"] as const;
type Pieces = Iterable<string | Uint8Array> | AsyncIterable<string | Uint8Array>;
export type OutputFormat = (typeof OUTPUT_FORMATS)[number];

/** The libraries of the typed formats are loaded only when they are needed. */
const ENCODERS: Record<OutputFormat, Encoder> = {
  csv: encodeCsv,
  tsv: (table) => encodeCsv(table, "\t"),
  json: encodeJson,
  jsonl: encodeJsonLines,
  async *parquet(table) {
    yield* (await import("../write/parquet.js")).encodeParquet(typedGroups(table));
  },
  async *arrow(table) {
    yield* (await import("../write/arrow.js")).encodeArrow(typedGroups(table));
  },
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
export function encodeTable(
  table: OutputTable,
  format: OutputFormat,
): AsyncIterable<string | Uint8Array> {
  return ENCODERS[format](table);
}

/** A path that the user named, `-` for standard output, or an open stream. */
export type OutputTarget = string | NamedOutput | Writable;

function fileOf(target: OutputTarget): NamedOutput | undefined {
  if (target instanceof Writable) return undefined;
  const output = typeof target === "string" ? { path: target } : target;
  return output.path === "-" ? undefined : output;
}

/** Writes to a file, which appears whole or not at all, to an open stream, or to standard output. */
export async function writePieces(pieces: Pieces, target: OutputTarget = "-"): Promise<void> {
  const output = fileOf(target);
  if (!output)
    return pipeline(pieces, target instanceof Writable ? target : process.stdout, { end: false });
  if (!existsSync(dirname(output.path))) {
    throw new LoomError(`Cannot write ${output.path}: there is no folder ${dirname(output.path)}.`);
  }
  const file = new OutputFile(output);
  try {
    for await (const piece of pieces) file.write(piece);
    file.close();
  } finally {
    file.abandon();
  }
}

/** Writes as `writePieces` does, in the format given, else the one that a file's name asks for, else CSV. */
export async function writeTable(
  table: OutputTable,
  target: OutputTarget = "-",
  format?: OutputFormat,
): Promise<void> {
  const path = fileOf(target)?.path ?? "";
  if (!format && /\.xlsx?$/i.test(path)) {
    throw new LoomError(`Cannot write ${path} as a workbook. Name a .csv file, which Excel opens.`);
  }
  await writePieces(encodeTable(table, format ?? formatOfPath(path) ?? "csv"), target);
}
