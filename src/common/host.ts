// All that the core folders need of Node. A build for a browser takes host.web.ts instead.
import { type MessagePort, parentPort } from "node:worker_threads";

export { setImmediate as nextTurn } from "node:timers/promises";
export { kernelBytes, wordListsJson } from "./node/assets.js";
export { type LogLevel, writeLog } from "./node/log-output.js";

/** Memory that threads share where they can, and that is otherwise copied to them. */
export const sharedBuffer = (bytes: number): ArrayBuffer =>
  new SharedArrayBuffer(bytes) as unknown as ArrayBuffer;

/** In a worker: hears its parent, and gives the way to answer. */
export function connectToParent(hear: (message: unknown) => void): (message: unknown) => void {
  const port = (parentPort as MessagePort).on("message", hear);
  return (message) => port.postMessage(message);
}
