import { resolve } from "node:path";
import { LoomError } from "../../common/errors.js";
import { explainFileError } from "../file-error.js";
import { LIMITS } from "../limits.js";
import type { BinaryFormat } from "./binary.js";
import { collect, gunzip } from "./bytes.js";
import { readCsv } from "./csv.js";
import { peek, type Piece, type Reading } from "./reader.js";
import type { Source } from "./source.js";
import { decodeLines, wideEncoding } from "./text.js";

/** Formats are told by their first bytes, since a name may be missing or wrong. */
const SIGNATURES: [string, BinaryFormat][] = [
  ["PAR1", "parquet"],
  ["ARROW1\0", "arrow"],
  ["\xff\xff\xff\xff", "arrow"],
  ["PK\x03\x04", "xlsx"],
];
const FOREIGN: [string, string][] = [
  ["\xd0\xcf\x11\xe0", "an old or password-protected Excel workbook. Save it as xlsx or CSV"],
  ["FEA1", "in the first Feather format. Save it as Arrow (Feather 2) or Parquet"],
  ["SQLite format", "a SQLite database. Export a table from it as CSV"],
  ["%PDF-", "a PDF document. Export its table as CSV"],
  ["\x28\xb5\x2f\xfd", "compressed with zstd. Unpack it first"],
  ["\xfd7zXZ", "compressed with xz. Unpack it first"],
  ["BZh91AY", "compressed with bzip2. Unpack it first"],
  ["version https://git-lfs", "a Git LFS pointer. Fetch the data with git lfs pull"],
];
const SAMPLE = 2 ** 16;

const totalLength = (parts: { length: number }[]): number =>
  parts.reduce((sum, { length }) => sum + length, 0);

interface Bytes {
  readonly start: Buffer;
  readonly chunks: AsyncIterable<Buffer>;
  readonly wasCompressed: boolean;
  close(): Promise<unknown>;
}

async function openBytes(
  stream: AsyncIterable<Buffer>,
  reading: Reading,
  depth = 0,
): Promise<Bytes> {
  const [head, chunks] = await peek(
    stream,
    (head) => totalLength(head) >= 8 || head[0].includes(10),
  );
  const start = Buffer.concat(head);
  const isGzip = start[0] === 0x1f && start[1] === 0x8b;
  // Twice over happens when a server compresses a download that already is.
  if (isGzip && depth < 2) return openBytes(gunzip(chunks, reading.source), reading, depth + 1);
  return { start, chunks, wasCompressed: depth > 0, close: chunks.close };
}

function decode({ start, chunks }: Bytes, reading: Reading): AsyncIterable<string> {
  return decodeLines(chunks, wideEncoding(start) ?? reading.options.encoding, reading, LIMITS.row);
}

function textFormat(start: string, { source, options }: Reading): "csv" | "json" | "jsonl" {
  const text = start.slice(0, LIMITS.row).replace(/^(?:\s*(?:\/\/|```).*){0,100}\s*/, "");
  if (/^<(?:!doctype|html|\?xml)/i.test(text)) {
    throw new LoomError(
      `${source} is a web page or XML, not a table. Download or export the data as CSV.`,
    );
  }
  // eslint-disable-next-line no-control-regex
  const controls = text.slice(0, 1000).match(/[\x02-\x08\x0e-\x19]/g)?.length ?? 0;
  if (controls > 2 + Math.min(text.length, 1000) / 50) {
    throw new LoomError(
      `${source} is not a table in a known format: CSV, JSON, Parquet, Arrow or xlsx.`,
    );
  }
  if (/^\[\s*[[{\]]/.test(text)) return "json";
  const namedLines = /\.(?:jsonl|ndjson)(?:\.gz)?$/i.test(source);
  if (!/^\{\s*["}]/.test(text))
    return /\.json(?:\.gz)?$/i.test(source) ? "json" : namedLines ? "jsonl" : "csv";
  const isOneLine = /^.*\},?[ \t]*[\r\n]/.test(text);
  const goesOn = /^.*[\r\n]\s*\{/.test(text);
  return namedLines || (isOneLine && (goesOn || options.onePass)) ? "jsonl" : "json";
}

async function* readText(bytes: Bytes, file: Source, reading: Reading): AsyncIterable<Piece> {
  const { onePass, inputFormat } = reading.options;
  const [head, texts] = await peek(decode(bytes, reading), (head) =>
    onePass ? head.join("").trim() !== "" : totalLength(head) >= SAMPLE && head.length > 1,
  );
  const start = head.join("");
  if (start.trim() === "" && start.length < SAMPLE) throw new LoomError(`${file.name} is empty.`);
  const format = inputFormat ?? textFormat(start, reading);
  async function* again(): AsyncIterable<string> {
    yield* decode(await openBytes(file.chunks(), reading), reading);
  }
  if (format === "json") yield* (await import("./json.js")).readJson(texts, reading);
  else if (format === "csv") yield* readCsv(start.slice(0, 16 * SAMPLE), texts, reading);
  else yield* (await import("./json-lines.js")).readJsonLines(texts, again, reading);
}

function binaryFormat(start: Buffer, { source, options }: Reading): BinaryFormat | undefined {
  const { inputFormat } = options;
  if (inputFormat) return SIGNATURES.find(([, format]) => format === inputFormat)?.[1];
  const text = start.toString("latin1", 0, 32);
  const foreign = FOREIGN.find(([signature]) => text.startsWith(signature));
  if (foreign) throw new LoomError(`${source} is ${foreign[1]}.`);
  return SIGNATURES.find(([signature]) => text.startsWith(signature))?.[1];
}

/** One pass over one file, in whatever format it is. */
export async function* readFile(file: Source, reading: Reading): AsyncIterable<Piece> {
  let bytes: Bytes | undefined;
  try {
    bytes = await openBytes(file.chunks(), reading);
    const format = binaryFormat(bytes.start, reading);
    if (!format) return yield* readText(bytes, file, reading);
    const path =
      format === "parquet" && !bytes.wasCompressed && file.path ? resolve(file.path) : undefined;
    const { readBinary } = await import("./binary.js");
    yield* readBinary(format, path ?? (await collect(bytes.chunks, file.name)), reading);
  } catch (error) {
    throw explainFileError(error, `Cannot read ${file.name}`);
  } finally {
    await bytes?.close();
  }
}
