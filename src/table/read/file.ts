import { joinBytes } from "../../common/bytes.js";
import { LoomError } from "../../common/errors.js";
import { explainFileError, gunzip } from "../host.js";
import { LIMITS } from "../limits.js";
import { readBinary } from "./binary.js";
import { type Chunks, collect, type Source } from "./bytes.js";
import { readCsv } from "./csv.js";
import { decodeLines, wideEncoding } from "./decode-text.js";
import { binaryFormat, textFormat } from "./format.js";
import { readJsonLines } from "./json-lines.js";
import { readJson } from "./json.js";
import { type FileReading, peek, type Piece } from "./reader.js";

const SAMPLE = 2 ** 16;

const totalLength = (parts: { length: number }[]): number =>
  parts.reduce((sum, { length }) => sum + length, 0);

interface Bytes {
  readonly start: Uint8Array;
  readonly chunks: Chunks;
  readonly wasCompressed: boolean;
  close(): Promise<unknown>;
}

async function openBytes(stream: Chunks, reading: FileReading, depth = 0): Promise<Bytes> {
  const [head, chunks] = await peek(
    stream,
    (head) => totalLength(head) >= 8 || head[0].includes(10),
  );
  const start = joinBytes(head);
  const isGzip = start[0] === 0x1f && start[1] === 0x8b;
  // Twice over happens when a server compresses a download that already is.
  if (isGzip && depth < 2) return openBytes(gunzip(chunks, reading.source), reading, depth + 1);
  return { start, chunks, wasCompressed: depth > 0, close: chunks.close };
}

function decode({ start, chunks }: Bytes, reading: FileReading): AsyncIterable<string> {
  return decodeLines(chunks, wideEncoding(start) ?? reading.options.encoding, reading, LIMITS.row);
}

async function* readText(bytes: Bytes, file: Source, reading: FileReading): AsyncIterable<Piece> {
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
  if (format === "json") yield* readJson(texts, reading);
  else if (format === "csv") yield* readCsv(start.slice(0, 16 * SAMPLE), texts, reading);
  else yield* readJsonLines(texts, again, reading);
}

/** One pass over one file, in whatever format it is. */
export async function* readFile(file: Source, reading: FileReading): AsyncIterable<Piece> {
  let bytes: Bytes | undefined;
  try {
    bytes = await openBytes(file.chunks(), reading);
    const format = binaryFormat(bytes.start, reading);
    if (!format) return yield* readText(bytes, file, reading);
    const path = format === "parquet" && !bytes.wasCompressed ? file.path : undefined;
    yield* readBinary(format, path ?? (await collect(bytes.chunks, file.name)), reading);
  } catch (error) {
    throw explainFileError(error, `Cannot read ${file.name}`);
  } finally {
    await bytes?.close();
  }
}
