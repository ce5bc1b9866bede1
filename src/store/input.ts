import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { whenReady } from "./descriptors.js";
import { readFailure, whileReading } from "./errors.js";
import { FormatError } from "./format-error.js";
import { splitFrames } from "./framing.js";
import { gunzip } from "./gzip.js";
import type { MessageName, Messages } from "./messages.js";
import { noteInput } from "./ownership/named-files.js";
import { decodeMessage } from "./wire.js";

/** A file that keeps the content it had when it was pinned, even if it is replaced or removed. */
export interface PinnedFile {
  path: string;
  chunks(): Iterable<Buffer>;
}

/** A path, "-" for stdin, or a pinned file. A name that ends in .gz is inflated. */
export type InputFile = string | PinnedFile;

const CHUNK_BYTES = 2 ** 18;
const STDIN = 0;

export const pathOf = (file: InputFile): string => (typeof file === "string" ? file : file.path);

function* chunksOf(descriptor: number, position: number | null): Generator<Buffer> {
  const buffer = Buffer.allocUnsafe(CHUNK_BYTES);
  for (
    let length;
    (length = whenReady(() => readSync(descriptor, buffer, 0, buffer.length, position))) > 0;
  ) {
    if (position !== null) position += length;
    yield Buffer.from(buffer.subarray(0, length));
  }
}

/** The file's bytes as they lie on disk. */
export function* readRawChunks(file: InputFile): Generator<Buffer> {
  if (typeof file !== "string") return yield* file.chunks();
  noteInput(file);
  if (file === "-") return yield* chunksOf(STDIN, null);
  const descriptor = openSync(file, "r");
  try {
    yield* chunksOf(descriptor, null);
  } finally {
    closeSync(descriptor);
  }
}

const openFiles = new FinalizationRegistry<number>((descriptor) => closeSync(descriptor));
const MAX_COPIED_BYTES = 2 ** 21;

/** The files that the `withPinsClosed` under way has opened. */
let scopedPins: { descriptor: number }[] | undefined;

/** Closes the files that `read` pins as soon as it ends, since Windows cannot rename their folder until then. */
export function withPinsClosed<Result>(read: () => Result): Result {
  const [outer, own] = [scopedPins, (scopedPins = [] as { descriptor: number }[])];
  try {
    return read();
  } finally {
    scopedPins = outer;
    for (const pinned of own) {
      openFiles.unregister(pinned);
      closeSync(pinned.descriptor);
    }
  }
}

/** Small files are copied and large ones held open. A failure waits until the file is read. */
export function pinFile(path: string): PinnedFile {
  noteInput(path);
  try {
    const descriptor = openSync(path, "r");
    if (fstatSync(descriptor).size > MAX_COPIED_BYTES) {
      const pinned = {
        path,
        descriptor,
        // Reading through `this` keeps the file open for as long as a reader is under way.
        *chunks() {
          yield* chunksOf(this.descriptor, 0);
        },
      };
      openFiles.register(pinned, descriptor, pinned);
      scopedPins?.push(pinned);
      return pinned;
    }
    try {
      const bytes = readFileSync(descriptor);
      return { path, chunks: () => [bytes] };
    } finally {
      closeSync(descriptor);
    }
  } catch (error) {
    return {
      path,
      chunks() {
        throw error;
      },
    };
  }
}

function* inflatedChunks(file: InputFile): Generator<Buffer> {
  const chunks = readRawChunks(file);
  yield* pathOf(file).endsWith(".gz") ? gunzip(chunks) : chunks;
}

function* naming<Item>(file: InputFile, items: Iterable<Item>): Generator<Item> {
  try {
    yield* items;
  } catch (error) {
    throw readFailure(pathOf(file), error);
  }
}

export function readChunks(file: InputFile): Generator<Buffer> {
  return naming(file, inflatedChunks(file));
}

export function readBytes(file: InputFile): Buffer {
  return Buffer.concat([...readChunks(file)]);
}

export function readJson<Content>(file: InputFile): Content {
  const text = readBytes(file).toString();
  try {
    return JSON.parse(text);
  } catch {
    throw readFailure(pathOf(file), new FormatError("it is not JSON"));
  }
}

/** The one message of a `.pb` file. */
export function readMessage<Name extends MessageName>(name: Name, file: InputFile): Messages[Name] {
  return whileReading(pathOf(file), () => decodeMessage(name, readBytes(file)));
}

/** The messages of a `.pbs` file, undecoded. */
export function readFrames(file: InputFile): Generator<Uint8Array> {
  return naming(file, splitFrames(inflatedChunks(file)));
}

/** The messages of a `.pbs` file, in constant memory. */
export function* readMessages<Name extends MessageName>(
  name: Name,
  file: InputFile,
): Generator<Messages[Name]> {
  try {
    for (const bytes of splitFrames(inflatedChunks(file))) yield decodeMessage(name, bytes);
  } catch (error) {
    throw readFailure(pathOf(file), error);
  }
}
