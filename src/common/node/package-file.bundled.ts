// package-file.ts, for a program that bundles the library and may be far from the package.
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import birdstrikes from "inline:data/examples/birdstrikes.csv.gz";
import penguins from "inline:data/examples/penguins.csv";
import boost from "inline:src/runner/boosting/boost.worker.ts";
import sample from "inline:src/runner/inference/sample.worker.ts";
import decode from "inline:src/table/decode.worker.ts";

import { once } from "../once.js";
import { explainFileError } from "./file-error.js";

const FILES: Record<string, [content: string, encoding: BufferEncoding]> = {
  "birdstrikes.csv.gz": [birdstrikes, "base64"],
  "penguins.csv": [penguins, "base64"],
  "boost.worker.js": [boost, "utf8"],
  "sample.worker.js": [sample, "utf8"],
  "decode.worker.js": [decode, "utf8"],
};

const written = new Set<string>();

const privateFolder = once(() => {
  const folder = mkdtempSync(join(tmpdir(), "loom-bundle-"));
  process.once("exit", () => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  return folder;
});

/** Writes the file, when first asked, to a folder that lasts as long as the process. */
export function packageFile(relativePath: string): string {
  const name = basename(relativePath);
  try {
    const path = join(privateFolder(), name);
    if (!written.has(name)) writeFileSync(path, ...FILES[name]);
    written.add(name);
    return path;
  } catch (error) {
    throw explainFileError(error, `Cannot write loom's own ${name} in ${tmpdir()}`);
  }
}
