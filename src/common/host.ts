// All that the core folders need of Node. A build for a browser swaps this one file.
import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import type { Faker } from "@faker-js/faker";
import { packageFile } from "./node/package-file.js";

export { setImmediate as nextTurn } from "node:timers/promises";
export { type LogLevel, writeLog } from "./node/log-output.js";

/** The compiled kernels of kernels/assembly/NAME. */
export const kernelBytes = (name: string): BufferSource =>
  readFileSync(packageFile(`dist/kernels/${name}.wasm`));

/** Faker's English names and words. They are large, so they are loaded when first asked for. */
export const fakerDefinitions = (): Faker["definitions"] =>
  (createRequire(import.meta.url)("@faker-js/faker/locale/en") as { faker: Faker }).faker
    .definitions;
