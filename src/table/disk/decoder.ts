import { type ChildProcess, fork } from "node:child_process";
import { statSync } from "node:fs";
import { resolve } from "node:path";
import { packageFile } from "../../common/node/package-file.js";
import type { BinaryDecoder, DecodeReply, DecodeRequest } from "../read/binary.js";

/** A file up to this size gets a small heap, which a runaway decoder fills quickly. */
const SMALL_BYTES = 2 ** 20;
const SMALL_HEAP = "--max-old-space-size=768";

/** The process of the last small file, kept for the next one. */
let idle: ChildProcess | undefined;

function startProcess(isSmall: boolean): ChildProcess {
  const child = fork(packageFile("dist/decode.worker.js"), {
    execArgv: isSmall ? [SMALL_HEAP] : [],
    serialization: "advanced",
    stdio: ["ignore", "ignore", "ignore", "ipc"],
  });
  // Only the timer of a pending request keeps this process alive.
  child.unref();
  child.channel?.unref();
  return child;
}

function ask(child: ChildProcess, request: DecodeRequest): Promise<DecodeReply> {
  return new Promise((resolve, reject) => {
    const settle = (reply: DecodeReply | Error): void => {
      child.off("message", settle).off("exit", onExit).off("error", settle);
      if (reply instanceof Error) reject(reply);
      else resolve(reply);
    };
    const onExit = (): void => {
      child.kill("SIGKILL");
      settle({ damage: "decoding it ran out of memory or failed" });
    };
    child.on("message", settle).on("exit", onExit).on("error", settle);
    child.send(request, (error) => error && onExit());
  });
}

/** A child process, since not even a worker thread contains a decoder that exhausts the heap. */
export function startDecoder(input: string | Uint8Array): BinaryDecoder {
  const size = typeof input === "string" ? statSync(input).size : input.length;
  const isSmall = size <= SMALL_BYTES;
  const child = isSmall && idle?.connected ? idle : startProcess(isSmall);
  if (child === idle) idle = undefined;
  const kill = (): void => void child.kill("SIGKILL");
  return {
    size,
    // A process that was kept may have another working folder.
    ask: (request) =>
      ask(
        child,
        request === "next" || typeof input !== "string"
          ? request
          : { ...request, input: resolve(input) },
      ),
    kill,
    release() {
      if (isSmall && !child.killed && !idle?.connected) idle = child;
      else kill();
    },
  };
}
