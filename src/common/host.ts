// All that the core folders need of Node. A build for a browser swaps this one file.
import { readFileSync } from "node:fs";
import { packageFile } from "./node/package-file.js";

export { setImmediate as nextTurn } from "node:timers/promises";
export { type LogLevel, writeLog } from "./node/log-output.js";

/** The compiled kernels of kernels/assembly/NAME. */
export const kernelBytes = (name: string): BufferSource =>
  readFileSync(packageFile(`dist/kernels/${name}.wasm`));
