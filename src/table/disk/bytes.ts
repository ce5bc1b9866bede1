import { pipeline } from "node:stream";
import { createGunzip } from "node:zlib";
import { LoomError } from "../../common/errors.js";
import { checkHeld, LIMITS } from "../limits.js";

/** Inflates every member of a gzip stream, and refuses one that is cut short or is a bomb. */
export async function* gunzip(
  chunks: AsyncIterable<Buffer>,
  source: string,
): AsyncIterable<Buffer> {
  const inflater = createGunzip({ chunkSize: 2 ** 16 });
  // A failure upstream destroys the inflater, and so surfaces in the loop below.
  pipeline(chunks, inflater, () => undefined);
  let size = 0;
  try {
    for await (const chunk of inflater as AsyncIterable<Buffer>) {
      size += chunk.length;
      if (size > LIMITS.freeBytes && size > LIMITS.expansion * inflater.bytesWritten) {
        throw new LoomError(
          `${source} unpacks to more than ${LIMITS.expansion} times its size, which is the limit. ` +
            "If it really is a table, unpack it first.",
        );
      }
      yield chunk;
    }
  } catch (error) {
    const { code, message } = error as NodeJS.ErrnoException;
    if (!code?.startsWith("Z_")) throw error;
    throw new LoomError(`${source} is a damaged gzip file (${message}). Fetch or save it again.`);
  }
}

/** A whole stream in one buffer of its own, so that typed arrays can be laid over it. */
export async function collect(chunks: AsyncIterable<Buffer>, source: string): Promise<Uint8Array> {
  const parts: Buffer[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    checkHeld(source, { bytes: size });
    parts.push(chunk);
  }
  const bytes = new Uint8Array(size);
  parts.reduce((offset, part) => (bytes.set(part, offset), offset + part.length), 0);
  return bytes;
}
