import { readFileSync } from "node:fs";
import { packageFile } from "./package-file.js";

/** The compiled kernels of kernels/assembly/NAME. */
export const kernelBytes = (name: string): BufferSource =>
  readFileSync(packageFile(`dist/kernels/${name}.wasm`));

/** The names and words that scripts/build/words.js gathers. */
export const wordListsJson = (): string => readFileSync(packageFile("dist/words.json"), "utf8");
