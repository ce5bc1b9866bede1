import protobuf from "protobufjs/minimal.js";
import { CODECS } from "#wire";
import { FormatError } from "./errors.js";
import type { MessageName, Messages } from "./messages.js";

const PREFIX_BYTES = 4;

/** Appends the message to `writer` as a `.pbs` stream holds it: after its little-endian length. */
export function appendFrame<Name extends MessageName>(
  name: Name,
  message: Messages[Name],
  writer: protobuf.Writer,
): void {
  const start = writer.fixed32(0).pos;
  CODECS[name].encode(message, writer);
  (writer.buf as Buffer).writeUInt32LE(writer.pos - start, start - PREFIX_BYTES);
}

export function encodeFrame<Name extends MessageName>(
  name: Name,
  message: Messages[Name],
): Uint8Array {
  const writer = protobuf.Writer.create();
  appendFrame(name, message, writer);
  return writer.finish();
}

/** Whole messages in a stretch of a stream. */
export interface FrameRun {
  bytes: Buffer;
  /** Where each message starts and ends, in pairs. */
  bounds: number[];
}

const NO_FRAMES: FrameRun = { bytes: Buffer.alloc(0), bounds: [] };

/** Cuts a `.pbs` stream into messages, wherever its chunks happen to end. */
export class FrameSplitter {
  private held: Uint8Array[] = [];
  private heldBytes = 0;
  private neededBytes = PREFIX_BYTES;
  private bytesToSkip = 0;

  /** A message longer than `maxBytes` is skipped without being held, and given as its length. */
  constructor(private readonly maxBytes = Infinity) {}

  /** Whether the bytes so far end inside a message. */
  get incomplete(): boolean {
    return this.heldBytes > 0 || this.bytesToSkip > 0;
  }

  /** The messages that `chunk` completes. They share its memory. */
  push(chunk: Uint8Array): (Buffer | number)[] {
    const { bytes, bounds } = this.pushRun(chunk);
    return Array.from({ length: bounds.length / 2 }, (_, index) => {
      const start = bounds[2 * index];
      const end = bounds[2 * index + 1];
      return end - start > this.maxBytes ? end - start : bytes.subarray(start, end);
    });
  }

  /** The same, as places in one buffer. */
  pushRun(chunk: Uint8Array): FrameRun {
    const skipped = Math.min(this.bytesToSkip, chunk.length);
    this.bytesToSkip -= skipped;
    if (skipped === chunk.length) return NO_FRAMES;
    this.held.push(chunk.subarray(skipped));
    this.heldBytes += chunk.length - skipped;
    if (this.heldBytes < this.neededBytes) return NO_FRAMES;

    const bytes = Buffer.concat(this.held);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const bounds: number[] = [];
    let start = 0;
    this.neededBytes = PREFIX_BYTES;
    while (start + PREFIX_BYTES <= bytes.length) {
      const length = view.getUint32(start, true);
      const end = start + PREFIX_BYTES + length;
      if (length <= this.maxBytes && end > bytes.length) {
        this.neededBytes = end - start;
        break;
      }
      bounds.push(start + PREFIX_BYTES, end);
      start = end;
    }
    this.bytesToSkip = Math.max(0, start - bytes.length);
    this.held = [bytes.subarray(start)];
    this.heldBytes = this.held[0].length;
    return { bytes, bounds };
  }
}

/** Protocol buffers cannot be longer. */
const MAX_MESSAGE_BYTES = 2 ** 31 - 1;

/** The messages of a whole stream, many at a time. */
export function* splitRuns(chunks: Iterable<Uint8Array>): Generator<FrameRun> {
  const splitter = new FrameSplitter(MAX_MESSAGE_BYTES);
  for (const chunk of chunks) {
    const run = splitter.pushRun(chunk);
    const isOverlong = (run.bounds.at(-1) ?? 0) > run.bytes.length;
    if (isOverlong) throw new FormatError("it is not a stream of messages");
    yield run;
  }
  if (splitter.incomplete) throw new FormatError("it ends in the middle of a message");
}

/** The messages of a whole stream, one at a time. */
export function* splitFrames(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  for (const {
    bytes: { buffer, byteOffset },
    bounds,
  } of splitRuns(chunks)) {
    // Several times quicker to make than a Buffer's subarray.
    for (let i = 0; i < bounds.length; i += 2)
      yield new Uint8Array(buffer, byteOffset + bounds[i], bounds[i + 1] - bounds[i]);
  }
}
