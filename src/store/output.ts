import type { Hash } from "node:crypto";
import {
  closeSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  statSync,
  writeSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import protobuf from "protobufjs";
import { errorCode, whileWriting } from "./errors.js";
import { appendFrame } from "./framing.js";
import { gzipMember } from "./gzip.js";
import type { MessageName, Messages } from "./messages.js";
import { uniqueToken } from "./tokens.js";
import { encodeMessage } from "./wire.js";

/** Each gzip member holds about this much, so that any reader can stream the file. */
const MEMBER_BYTES = 2 ** 20;
const TEXT_LENGTH = 2 ** 14;
const STDOUT = 1;

/** The names of files that were being written when their process died. */
export const PARTIAL_FILE = /^\..*\.[0-9a-f]{12}\.partial$/;

function writeAll(descriptor: number, bytes: Uint8Array): void {
  for (let written = 0; written < bytes.length;) {
    try {
      written += writeSync(descriptor, bytes, written);
    } catch (error) {
      if (errorCode(error) !== "EAGAIN") throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
    }
  }
}

/**
 * A file that appears whole, on `close`, or not at all. A name that ends in .gz is compressed.
 * "-" is stdout; it and other pipes and devices are written directly.
 */
export class OutputFile {
  private readonly buffer = protobuf.Writer.create();
  private readonly partial?: string;
  private descriptor?: number;
  private isEmpty = true;
  /** Short texts are gathered first, since each conversion to bytes has a price. */
  private text = "";

  /** `hash` is fed the content before compression. */
  constructor(
    readonly path: string,
    private readonly hash?: Hash,
  ) {
    if (path === "-") {
      this.descriptor = STDOUT;
      return;
    }
    const existing = whileWriting(path, () => statSync(path, { throwIfNoEntry: false }));
    if (!existing || existing.isFile()) {
      const name = `.${basename(path)}.${uniqueToken()}.partial`;
      this.partial = join(dirname(path), name);
    }
    whileWriting(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      this.descriptor = openSync(this.partial ?? path, "w");
    });
  }

  /** Adds to a file that holds no frames. */
  write(content: Uint8Array | string): void {
    if (typeof content === "string") {
      this.text += content;
      if (this.text.length >= TEXT_LENGTH) this.takeText();
      return;
    }
    this.takeText();
    this.append(content);
  }

  /** Adds a message to a `.pbs` file. */
  writeFrame<Name extends MessageName>(name: Name, message: Messages[Name]): void {
    appendFrame(name, message, this.buffer);
    if (this.buffer.pos >= MEMBER_BYTES) this.flush();
  }

  /** Adds a message that is already encoded to a `.pbs` file. */
  writeEncodedFrame(message: Uint8Array): void {
    this.buffer.fixed32(message.length);
    this.append(message);
  }

  /** Adds bytes as they are to lie on disk, such as the members of another gzip file. */
  copy(chunks: Iterable<Uint8Array>): void {
    this.takeText();
    if (this.buffer.pos > 0) this.flush();
    for (const chunk of chunks) this.emit(chunk);
  }

  /** Puts the file in place. */
  close(): void {
    this.takeText();
    if (this.buffer.pos > 0 || this.isEmpty) this.flush();
    whileWriting(this.path, () => {
      if (this.partial) fsyncSync(this.descriptor as number);
      this.release();
      if (this.partial) renameSync(this.partial, this.path);
    });
  }

  /** Leaves no trace of an unfinished file. Does nothing after `close`. */
  abandon(): void {
    this.release();
    if (this.partial) rmSync(this.partial, { force: true });
  }

  private takeText(): void {
    if (this.text === "") return;
    this.append(Buffer.from(this.text));
    this.text = "";
  }

  private append(bytes: Uint8Array): void {
    this.buffer.raw(bytes);
    if (this.buffer.pos >= MEMBER_BYTES) this.flush();
  }

  private flush(): void {
    const bytes = this.buffer.finish(true);
    this.hash?.update(bytes);
    this.emit(this.path.endsWith(".gz") ? gzipMember(bytes) : bytes);
    this.buffer.reset();
  }

  private emit(bytes: Uint8Array): void {
    this.isEmpty = false;
    if (this.descriptor === STDOUT) writeAll(STDOUT, bytes);
    else whileWriting(this.path, () => writeAll(this.descriptor as number, bytes));
  }

  private release(): void {
    const descriptor = this.descriptor;
    this.descriptor = undefined;
    if (descriptor !== undefined && descriptor !== STDOUT) closeSync(descriptor);
  }
}

/** Writes a file whole or not at all. */
export function writeFile(path: string, fill: (file: OutputFile) => void): void {
  const file = new OutputFile(path);
  try {
    fill(file);
    file.close();
  } finally {
    file.abandon();
  }
}

export function writeJson(path: string, content: unknown): void {
  const indent = path.endsWith(".gz") ? 0 : 2;
  writeFile(path, (file) => file.write(`${JSON.stringify(content, null, indent)}\n`));
}

/** Writes a `.pb` file. */
export function writeMessage<Name extends MessageName>(
  name: Name,
  path: string,
  message: Messages[Name],
): void {
  writeFile(path, (file) => file.write(encodeMessage(name, message)));
}

/** Writes a `.pbs` file. */
export function writeMessages<Name extends MessageName>(
  name: Name,
  path: string,
  messages: Iterable<Messages[Name]>,
): void {
  writeFile(path, (file) => {
    for (const message of messages) file.writeFrame(name, message);
  });
}
