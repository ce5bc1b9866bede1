import type { Hash } from "node:crypto";
import {
  closeSync,
  fchmodSync,
  fchownSync,
  fsyncSync,
  mkdirSync,
  openSync,
  renameSync,
  rmSync,
  type Stats,
  statSync,
} from "node:fs";
import { basename, dirname, join } from "node:path";
import protobuf from "protobufjs/minimal.js";
import { writeAll } from "./descriptors.js";
import { whileWriting } from "./errors.js";
import { appendFrame } from "./framing.js";
import { gzipMember } from "./gzip.js";
import type { MessageName, Messages } from "./messages.js";
import { checkOutput, makeWay, type NamedOutput, realPathOf } from "./ownership/named-files.js";
import { uniqueToken } from "./tokens.js";
import { encodeMessage } from "./wire.js";

/** Each gzip member holds about this much, so that any reader can stream the file. */
const MEMBER_BYTES = 2 ** 20;
const TEXT_LENGTH = 2 ** 14;
const STDOUT = 1;

/** A path is one of loom's own files, in the store or in a scratch folder. */
export type Destination = string | NamedOutput;

/** These stand for something that is already open, even when that is a regular file. */
const OPEN_FILE = /^\/(dev\/(stdout|stderr|fd\/)|proc\/)/;

function inheritAccess(descriptor: number, { mode, uid, gid }: Stats): void {
  for (const inherit of [
    () => fchownSync(descriptor, process.getuid?.() === 0 ? uid : -1, gid),
    () => fchmodSync(descriptor, mode),
  ]) {
    try {
      inherit();
    } catch {
      // Not every user may give a file away, and not every file system has modes.
    }
  }
}

/**
 * A file that appears whole, on `close`, or not at all. A name that ends in .gz is compressed.
 * "-" is stdout; it and other pipes and devices are written directly.
 */
export class OutputFile {
  private readonly buffer = protobuf.Writer.create();
  readonly path: string;
  /** Where the content is written, and the file whose place that then takes. */
  private readonly move?: { draft: string; target: string };
  private descriptor?: number;
  private isEmpty = true;
  /** Short texts are gathered first, since each conversion to bytes has a price. */
  private text = "";

  /** `hash` is fed the content before compression. */
  constructor(
    private readonly destination: Destination,
    private readonly hash?: Hash,
  ) {
    const isNamed = typeof destination !== "string";
    const path = (this.path = isNamed ? destination.path : destination);
    if (path === "-") {
      this.descriptor = STDOUT;
      return;
    }
    if (isNamed) checkOutput(destination);
    const existing = whileWriting(path, () => statSync(path, { throwIfNoEntry: false }));
    const target = isNamed ? realPathOf(path) : path;
    if ((!existing || existing.isFile()) && !OPEN_FILE.test(path)) {
      const name = `.${basename(target).slice(0, 50)}.${uniqueToken()}.partial`;
      this.move = { draft: join(dirname(target), name), target };
    }
    whileWriting(path, () => {
      mkdirSync(dirname(path), { recursive: true });
      this.descriptor = openSync(
        this.move?.draft ?? path,
        "w",
        isNamed ? existing?.mode : undefined,
      );
      if (isNamed && existing && this.move) inheritAccess(this.descriptor, existing);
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
      const { move, destination } = this;
      if (move) fsyncSync(this.descriptor as number);
      this.release();
      if (!move) return;
      if (typeof destination !== "string") makeWay(destination, move.draft);
      renameSync(move.draft, move.target);
    });
  }

  /** Leaves no trace of an unfinished file. Does nothing after `close`. */
  abandon(): void {
    this.release();
    if (this.move) rmSync(this.move.draft, { force: true });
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
    this.emit(/\.gz$/i.test(this.path) ? gzipMember(bytes) : bytes);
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
export function writeFile(path: Destination, fill: (file: OutputFile) => void): void {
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
  path: Destination,
  messages: Iterable<Messages[Name]>,
): void {
  writeFile(path, (file) => {
    for (const message of messages) file.writeFrame(name, message);
  });
}
