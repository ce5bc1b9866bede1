// Starting workers in Node. It is apart from host.ts because a browser's form holds their sources.
import { availableParallelism } from "node:os";
import { Worker } from "node:worker_threads";
import { LoomError } from "./errors.js";
import { packageFile } from "./node/package-file.js";

export interface StartedWorker {
  post(message: unknown): void;
  terminate(): unknown;
}

/** Work that is not worth starting a thread is done on the caller's. */
export const LEAST_THREADS = 0;

export function startWorker(
  name: string,
  onMessage: (message: unknown) => void,
  onFailure: (error: Error) => void,
): StartedWorker {
  // The host's own flags, such as --input-type or --import, are not meant for that file.
  const worker = new Worker(packageFile(`dist/${name}.worker.js`), { execArgv: [] });
  worker.on("message", onMessage).on("error", onFailure);
  worker.on("exit", (code) => onFailure(new Error(`A thread ended with the code ${code}.`)));
  return { post: (message) => worker.postMessage(message), terminate: () => worker.terminate() };
}

/** `chosen`, else $LOOM_THREADS, else the number of cores. */
export function threadCount(chosen?: number): number {
  const text = process.env.LOOM_THREADS;
  const count = chosen ?? (text ? Number(text) : availableParallelism());
  if (Number.isInteger(count) && count >= 1) return count;
  const source = chosen === undefined ? "LOOM_THREADS" : "threads";
  throw new LoomError(`${source} must be a whole number, 1 or more, not "${chosen ?? text}".`);
}
