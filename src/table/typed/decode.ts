import type { AsyncBuffer, Compressors } from "hyparquet";
import { LoomError } from "../../common/errors.js";
import type { DecodeJob, DecodeReply, DecodeRequest } from "../read/binary.js";
import type { FileReading, Piece } from "../read/reader.js";

/** What Node adds to the reading of Parquet. */
interface ParquetHost {
  open(path: string): Promise<AsyncBuffer>;
  compressors: Compressors;
}

async function* decode(
  { format, input }: DecodeJob,
  reading: FileReading,
  host?: ParquetHost,
): AsyncGenerator<Piece, void> {
  // A copy starts at the start of its buffer, as the decoders assume.
  const bytes = typeof input === "string" ? undefined : new Uint8Array(input);
  if (!bytes || format === "parquet") {
    const file = bytes?.buffer ?? (await (host as ParquetHost).open(input as string));
    yield* (await import("./parquet.js")).readParquet(file, reading, host?.compressors);
  } else if (format === "arrow") yield* (await import("./arrow.js")).readArrow(bytes, reading);
  else yield* (await import("./xlsx.js")).readXlsx(bytes, reading);
}

/** Answers a job with its file's first piece, and each "next" with one more. */
export function decodingWith(host?: ParquetHost): (request: DecodeRequest) => Promise<DecodeReply> {
  const notes: string[] = [];
  let pieces: AsyncGenerator<Piece, void>;
  return async (request) => {
    if (request !== "next") {
      notes.length = 0;
      const note = (text: string): unknown => notes.includes(text) || notes.push(text);
      pieces = decode(request, { source: request.source, options: request.options, note }, host);
    }
    try {
      const { value } = await pieces.next();
      return { piece: value ?? undefined, notes: notes.splice(0) };
    } catch (error) {
      const { message } = error as Error;
      return error instanceof LoomError ? { refusal: message } : { damage: message };
    }
  };
}
