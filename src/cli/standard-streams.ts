import { createReadStream, fstatSync } from "node:fs";
import { Socket } from "node:net";
import { type Readable, Writable } from "node:stream";
import { isatty, ReadStream, WriteStream } from "node:tty";
import { once } from "../common/once.js";
import { writeAll } from "../store/descriptors.js";

function openInput(): Readable {
  if (isatty(0)) return new ReadStream(0);
  const stats = fstatSync(0);
  const isPipe = stats.isFIFO() || stats.isSocket();
  return isPipe
    ? new Socket({ fd: 0, writable: false })
    : createReadStream("", { fd: 0, autoClose: false });
}

function openOutput(descriptor: number): Writable {
  if (isatty(descriptor)) return new WriteStream(descriptor);
  return new Writable({
    write(chunk: Buffer, _encoding, done) {
      try {
        writeAll(descriptor, chunk);
      } catch (error) {
        return done(error as Error);
      }
      done();
    },
  });
}

/** A worker's own streams pass through the main thread, and know nothing of terminals. */
export function openStandardStreams(): void {
  Object.defineProperties(process, {
    stdin: { get: once(openInput) },
    stdout: { get: once(() => openOutput(1)) },
    stderr: { get: once(() => openOutput(2)) },
  });
}
