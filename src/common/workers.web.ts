// workers.ts, for a browser. The workers start from text, so no bundler need know of them.
import boost from "inline:src/runner/boosting/boost.worker.ts";
import sample from "inline:src/runner/inference/sample.worker.ts";
import decode from "inline:src/table/decode.worker.ts";
import { LoomError } from "./errors.js";
import type * as node from "./workers.js";

const SOURCES: Record<string, string> = { boost, sample, decode };
/** Each worker holds its own copy of the table. */
const MOST_THREADS = 8;

/** Even a second's work would freeze the page. */
export const LEAST_THREADS = 1;

const urls: Record<string, string> = {};

const notStarted = (): LoomError =>
  new LoomError(
    "A Web Worker could not be started. A Content-Security-Policy must allow `worker-src blob:`.",
  );

export const startWorker: typeof node.startWorker = (name, onMessage, onFailure) => {
  if (typeof Worker === "undefined") throw notStarted();
  urls[name] ??= URL.createObjectURL(new Blob([SOURCES[name]], { type: "text/javascript" }));
  const worker = new Worker(urls[name], { name: `loom ${name}` });
  worker.onmessage = ({ data }) => onMessage(data);
  worker.onmessageerror = () => onFailure(new Error("A worker's message could not be read."));
  worker.onerror = (event) => {
    event.preventDefault();
    onFailure(event.message ? new Error(event.message) : notStarted());
  };
  return { post: (message) => worker.postMessage(message), terminate: () => worker.terminate() };
};

export const threadCount: typeof node.threadCount = (chosen) =>
  chosen ?? Math.min(navigator.hardwareConcurrency || 1, MOST_THREADS);
