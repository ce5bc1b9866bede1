import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { checkExpansion, CHUNK_BYTES, type Chunks, damagedGzip } from "../read/bytes.js";

/** Inflates every member of a gzip stream, and refuses one that is cut short or is a bomb. */
export async function* gunzip(chunks: Chunks, source: string): Chunks {
  const inflater = createGunzip({ chunkSize: CHUNK_BYTES });
  // A failure upstream destroys the inflater, and so surfaces in the loop below.
  pipeline(chunks, inflater, () => undefined);
  let size = 0;
  try {
    for await (const chunk of inflater as Chunks) {
      checkExpansion(source, inflater.bytesWritten, (size += chunk.length));
      yield chunk;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    throw code?.startsWith("Z_") ? damagedGzip(source, message) : error;
  }
}
