#!/usr/bin/env node
// A full heap aborts Node's main thread with a native stack trace, but only ends a worker. So the
// command runs on a worker, and this thread passes signals to it and says when memory ran out.
import { Worker } from "node:worker_threads";
import { packageFile } from "../common/node/package-file.js";
import { reportFailure } from "./failure.js";
import { relaySignals } from "./signals.js";

const listening = new Int32Array(new SharedArrayBuffer(4));
const worker = new Worker(packageFile("dist/command.worker.js"), {
  argv: process.argv.slice(2),
  workerData: listening,
});
relaySignals(worker, listening);
worker.on("error", reportFailure).on("exit", (code) => (process.exitCode ??= code));
