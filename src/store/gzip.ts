import { createRequire } from "node:module";
import { gunzipSync, gzipSync } from "node:zlib";
import { errorCode } from "./errors.js";
import { FormatError } from "./format-error.js";

/** The part of zlib-sync that we use; it is optional, so its own types may be absent. */
interface ZlibSync {
  Inflate: new (options: { windowBits: number; chunkSize: number }) => {
    push(bytes: Buffer, flush: number): void;
    result: Buffer | null;
    err: number;
  };
  Z_SYNC_FLUSH: number;
  Z_STREAM_END: number;
  Z_BUF_ERROR: number;
}

export type Gunzip = (chunks: Iterable<Buffer>) => Generator<Buffer>;

const MAGIC = Buffer.of(0x1f, 0x8b, 0x08);
const GZIP_WINDOW = 15 + 16;
const LEVEL_OFFSET = 8;
const FASTEST = 4;
const OS_OFFSET = 9;
const UNKNOWN_OS = 255;
const SMALL_FILE_BYTES = 2 ** 16;

/** A short window and long blocks save a third of the time, and cost little in size. */
const QUICK = { level: 1, windowBits: 12, memLevel: 9 };

const truncated = (): Error => new FormatError("it is cut short");
const corrupt = (): Error => new FormatError("its compressed data is corrupt");

/** One gzip member, the same on every system. Members can be concatenated. */
export function gzipMember(bytes: Uint8Array): Buffer {
  const member = gzipSync(bytes, { ...QUICK, chunkSize: Math.max(64, bytes.length) });
  member[OS_OFFSET] = UNKNOWN_OS;
  return member;
}

/** Cuts the input wherever a member may start, and says which pieces end at such a place. */
function* cutAtMagic(chunks: Iterable<Buffer>): Generator<{ piece: Buffer; mayEnd: boolean }> {
  // Enough is held back that the last piece of a member has the whole of its 8-byte trailer.
  const heldBack = 8 + MAGIC.length;
  let rest: Buffer = Buffer.alloc(0);
  for (const chunk of chunks) {
    rest = rest.length > 0 ? Buffer.concat([rest, chunk]) : chunk;
    for (let cut = rest.indexOf(MAGIC, 8); cut >= 0; cut = rest.indexOf(MAGIC, 8)) {
      yield { piece: rest.subarray(0, cut), mayEnd: true };
      rest = rest.subarray(cut);
    }
    if (rest.length > heldBack) {
      yield { piece: rest.subarray(0, -heldBack), mayEnd: false };
      rest = rest.subarray(-heldBack);
    }
  }
  yield { piece: rest, mayEnd: true };
}

/** Holds a member at a time. Ours are small; a file of one huge member is held whole. */
export const gunzipWithNode: Gunzip = function* (chunks) {
  let held: Buffer[] = [];
  let heldBytes = 0;
  let triedBytes = 0;
  const inflate = (): Buffer | undefined => {
    try {
      const options = { info: true, chunkSize: 4 * Math.min(heldBytes + 64, 2 ** 18) };
      const result: unknown = gunzipSync(Buffer.concat(held), options);
      const { buffer, engine } = result as { buffer: Buffer; engine: { bytesWritten: number } };
      // Node stops without a word at a zero byte between members.
      if (engine.bytesWritten === heldBytes) return buffer;
    } catch (error) {
      if (errorCode(error) === "Z_BUF_ERROR") return undefined;
      if (!errorCode(error)?.startsWith("Z_")) throw error;
    }
    throw corrupt();
  };
  for (const { piece, mayEnd } of cutAtMagic(chunks)) {
    held.push(piece);
    heldBytes += piece.length;
    if (heldBytes === 0) throw truncated();
    // The magic also occurs by chance. Doubling keeps the failed attempts linear in all.
    if (!mayEnd || heldBytes < 2 * triedBytes) continue;
    const bytes = inflate();
    triedBytes = bytes ? 0 : heldBytes;
    if (!bytes) continue;
    held = [];
    heldBytes = 0;
    yield bytes;
  }
  if (heldBytes === 0) return;
  const bytes = inflate();
  if (!bytes) throw truncated();
  yield bytes;
};

/** Streams within a member too. zlib-sync notices neither further members nor a missing end. */
function gunzipWith(zlib: ZlibSync): Gunzip {
  return function* (chunks) {
    let member: InstanceType<ZlibSync["Inflate"]> | undefined;
    let length = 0;
    for (const { piece, mayEnd } of cutAtMagic(chunks)) {
      const chunkSize = 4 * piece.length + 1024;
      member ??= new zlib.Inflate({ windowBits: GZIP_WINDOW, chunkSize });
      member.push(piece, zlib.Z_SYNC_FLUSH);
      const { result, err } = member;
      if (!result) throw err === zlib.Z_BUF_ERROR ? truncated() : corrupt();
      length += result.length;
      if (err === zlib.Z_STREAM_END) {
        // A member ends with its length. Anything else here is input that was passed over.
        if (!mayEnd || piece.readUInt32LE(piece.length - 4) !== length % 2 ** 32) throw corrupt();
        member = undefined;
        length = 0;
      }
      yield result;
    }
    if (member) throw truncated();
  };
}

let native: Gunzip | null | undefined;

/** The reader that is built on zlib-sync; null where that could not be compiled. */
export function nativeGunzip(): Gunzip | null {
  if (native !== undefined) return native;
  try {
    native = gunzipWith(createRequire(import.meta.url)("zlib-sync"));
  } catch {
    native = null;
  }
  return native;
}

/** Whether a file that starts with this chunk may hold a member too large to inflate at once. */
export function needsStreaming(start: Buffer): boolean {
  const isOurs = start[LEVEL_OFFSET] === FASTEST && start[OS_OFFSET] === UNKNOWN_OS;
  return !isOurs && start.length >= SMALL_FILE_BYTES;
}

/** zlib-sync never frees a member's 40 kB of state, so it gets only the files that need it. */
export const gunzip: Gunzip = function* (chunks) {
  const rest = chunks[Symbol.iterator]();
  try {
    const { value: start = Buffer.alloc(0) } = rest.next();
    const read = (needsStreaming(start) && nativeGunzip()) || gunzipWithNode;
    const all = function* (): Generator<Buffer> {
      yield start;
      yield* { [Symbol.iterator]: () => rest };
    };
    yield* read(all());
  } finally {
    rest.return?.();
  }
};
