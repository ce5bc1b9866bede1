import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { LoomError } from "../../common/errors.js";
import type { FileReading, Piece } from "../read/reader.js";
import type { DecodeJob, DecodeReply } from "./decoder.js";

const inflateWith =
  (inflate: typeof gunzipSync) =>
  (input: Uint8Array, length: number): Uint8Array =>
    new Uint8Array(inflate(input, { maxOutputLength: length || 1 }));
const NATIVE = { GZIP: inflateWith(gunzipSync), BROTLI: inflateWith(brotliDecompressSync) };

async function* decode(
  { format, input }: DecodeJob,
  reading: FileReading,
): AsyncGenerator<Piece, void> {
  // A copy starts at the start of its buffer, as the decoders assume.
  const bytes = typeof input === "string" ? undefined : new Uint8Array(input);
  if (!bytes || format === "parquet") {
    const { asyncBufferFromFile } = await import("hyparquet");
    const file = bytes?.buffer ?? (await asyncBufferFromFile(input as string));
    yield* (await import("../typed/parquet.js")).readParquet(file, reading, NATIVE);
  } else if (format === "arrow")
    yield* (await import("../typed/arrow.js")).readArrow(bytes, reading);
  else yield* (await import("../typed/xlsx.js")).readXlsx(bytes, reading);
}

const notes: string[] = [];
let pieces: AsyncGenerator<Piece, void>;

async function answer(job: DecodeJob | "next"): Promise<DecodeReply> {
  if (job !== "next") {
    notes.length = 0;
    pieces = decode(job, {
      source: job.source,
      options: job.options,
      note: (text) => notes.includes(text) || notes.push(text),
    });
  }
  try {
    const { value } = await pieces.next();
    return { piece: value ?? undefined, notes: notes.splice(0) };
  } catch (error) {
    const { message } = error as Error;
    return error instanceof LoomError ? { refusal: message } : { damage: message };
  }
}

process.on("message", async (job: DecodeJob | "next") => process.send?.(await answer(job)));
// Ctrl-C reaches the whole process group. The parent decides, and this process ends when it does.
process.on("SIGINT", () => undefined);
