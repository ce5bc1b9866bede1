import { joinBytes } from "../../common/bytes.js";
import { LoomError } from "../../common/errors.js";
import { checkHeld, LIMITS } from "../limits.js";

export type Chunks = AsyncIterable<Uint8Array>;

/** The bytes of one input file. */
export interface Source {
  readonly name: string;
  /** Set for a regular file, which can be read at any position. */
  readonly path?: string;
  /** The columns that its folders give it, as `region=east` does. */
  readonly partition?: ReadonlyMap<string, string>;
  /** What was passed over in finding it. */
  readonly note?: string;
  chunks(): Chunks;
}

/** Turns bytes into text, a piece at a time. */
export interface TextDecoding {
  write(bytes: Uint8Array): string;
  end(): string | undefined;
}

/** Undefined for an encoding that is not known. */
export type Charsets = (encoding: string) => TextDecoding | undefined;

/** Every source is read in pieces of this size, since a code page is guessed from one piece. */
export const CHUNK_BYTES = 2 ** 16;

const BLOB_READ_BYTES = 16 * CHUNK_BYTES;

export function* chunksOf(bytes: Uint8Array): Generator<Uint8Array> {
  for (let at = 0; at < bytes.length; at += CHUNK_BYTES) yield bytes.subarray(at, at + CHUNK_BYTES);
}

/** A `File` gives its own name. */
export function blobSource(blob: Blob, name = (blob as File).name ?? "the file given"): Source {
  const refuse = (cause: unknown): never => {
    throw new LoomError(`Cannot read ${name}. If it has changed, choose it again.`, { cause });
  };
  return {
    name,
    async *chunks() {
      for (let at = 0; at < blob.size; at += BLOB_READ_BYTES) {
        const part = blob.slice(at, at + BLOB_READ_BYTES);
        yield* chunksOf(new Uint8Array(await part.arrayBuffer().catch(refuse)));
      }
    },
  };
}

/** A whole stream in one buffer of its own, so that typed arrays can be laid over it. */
export async function collect(chunks: Chunks, source: string): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of chunks) {
    size += chunk.length;
    checkHeld(source, { bytes: size });
    parts.push(chunk);
  }
  return joinBytes(parts);
}

/** Refuses a gzip bomb. */
export function checkExpansion(source: string, packed: number, unpacked: number): void {
  if (unpacked <= LIMITS.freeBytes || unpacked <= LIMITS.expansion * packed) return;
  throw new LoomError(
    `${source} unpacks to more than ${LIMITS.expansion} times its size, which is the limit. ` +
      "If it really is a table, unpack it first.",
  );
}

export const damagedGzip = (source: string, fault: string): LoomError =>
  new LoomError(`${source} is a damaged gzip file (${fault}). Fetch or save it again.`);

/** One character for each byte. */
export function latin1Of(bytes: Uint8Array): string {
  let text = "";
  for (let at = 0; at < bytes.length; at += 4096)
    text += String.fromCharCode(...bytes.subarray(at, at + 4096));
  return text;
}

export const bytesOfLatin1 = (text: string): Uint8Array =>
  Uint8Array.from(text, (character) => character.charCodeAt(0));

/** Of a known encoding. */
export function decodeWhole(charsets: Charsets, bytes: Uint8Array, encoding: string): string {
  const decoding = charsets(encoding) as TextDecoding;
  return decoding.write(bytes) + (decoding.end() ?? "");
}
