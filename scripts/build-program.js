// Writes the `loom` program into a folder, with its dependencies inside, so that it needs only
// Node. The Python wheel carries it. Usage, in the checkout: node scripts/build-program.js FOLDER
import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname, join, resolve } from "node:path";
import glob from "fast-glob";
import { writeLicences } from "./build/licences.js";
import { bundle, bundledFiles, optionsFor } from "./build/self-contained.js";
import { WORDS_SOURCE } from "./build/words.js";

if (!process.argv[2]) throw new Error("Name the folder to write.");
const folder = resolve(process.argv[2]);
await import("./build.js");

const workers = glob.sync("src/**/*.worker.ts").map((file) => [basename(file, ".ts"), file]);
// Piscina starts each thread from the worker.js beside its own code.
const piscina = join(dirname(createRequire(import.meta.url).resolve("piscina")), "worker.js");
await bundle({
  entryPoints: { loom: "src/cli/main.ts", worker: piscina, ...Object.fromEntries(workers) },
  outdir: join(folder, "dist"),
  splitting: true,
  format: "esm",
  ...optionsFor("program"),
});

for (const path of ["dist/kernels", "dist/browser", "dist/words.json", "data/examples", "LICENSE"])
  cpSync(path, join(folder, path), { recursive: true });
const { name, version, type, imports } = JSON.parse(readFileSync("package.json", "utf8"));
writeFileSync(join(folder, "package.json"), JSON.stringify({ name, version, type, imports }));
writeLicences(join(folder, "dist/LICENSES.txt"), [...bundledFiles, WORDS_SOURCE]);
