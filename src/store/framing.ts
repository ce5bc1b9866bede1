import protobuf from "protobufjs/minimal.js";
import { FormatError } from "./format-error.js";
import { CODECS, type MessageName, type Messages } from "./messages.js";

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
  push(chunk: Uint8Array): (Uint8Array | number)[] {
    const skipped = Math.min(this.bytesToSkip, chunk.length);
    this.bytesToSkip -= skipped;
    if (skipped === chunk.length) return [];
    this.held.push(chunk.subarray(skipped));
    this.heldBytes += chunk.length - skipped;
    if (this.heldBytes < this.neededBytes) return [];

    const bytes = Buffer.concat(this.held);
    const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    const frames: (Uint8Array | number)[] = [];
    let start = 0;
    this.neededBytes = PREFIX_BYTES;
    while (start + PREFIX_BYTES <= bytes.length) {
      const length = view.getUint32(start, true);
      const end = start + PREFIX_BYTES + length;
      if (length <= this.maxBytes && end > bytes.length) {
        this.neededBytes = end - start;
        break;
      }
      // A plain view is several times quicker to make than a Buffer's subarray.
      frames.push(
        length > this.maxBytes
          ? length
          : new Uint8Array(bytes.buffer, bytes.byteOffset + end - length, length),
      );
      start = end;
    }
    this.bytesToSkip = Math.max(0, start - bytes.length);
    this.held = [bytes.subarray(start)];
    this.heldBytes = this.held[0].length;
    return frames;
  }
}

/** Protocol buffers cannot be longer. */
const MAX_MESSAGE_BYTES = 2 ** 31 - 1;

/** The messages of a whole stream. */
export function* splitFrames(chunks: Iterable<Uint8Array>): Generator<Uint8Array> {
  const splitter = new FrameSplitter(MAX_MESSAGE_BYTES);
  for (const chunk of chunks) {
    for (const frame of splitter.push(chunk)) {
      if (typeof frame === "number") throw new FormatError("it is not a stream of messages");
      yield frame;
    }
  }
  if (splitter.incomplete) throw new FormatError("it ends in the middle of a message");
}
