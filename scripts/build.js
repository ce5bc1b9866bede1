// Builds dist/. What gets built follows from file names:
//   src/kernels/assembly/NAME/index.ts  →  dist/kernels/NAME.wasm
//   proto/loom.proto                    →  dist/wire.js and its types
//   src/**/NAME.worker.ts               →  dist/NAME.worker.js
//   src/**/NAME.browser.ts              →  dist/browser/NAME.js (and .css), dependencies included
//   src/web/, src/index.ts              →  dist/web/, dist/bundled/: the library for bundlers
import { execFileSync } from "node:child_process";
import { createHash } from "node:crypto";
import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { basename, dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import glob from "fast-glob";
import { writeLicences } from "./build/licences.js";
import { bundle, bundledFiles, optionsFor } from "./build/self-contained.js";
import { buildWire } from "./build/wire.js";
import { buildWords, WORDS_SOURCE } from "./build/words.js";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const COMPILER = createRequire(import.meta.url).resolve("assemblyscript/package.json");

async function buildKernels() {
  const flags = "-O3 --noAssert --runtime stub --enable simd --use abort=".split(" ");
  // Compiling is slow, so it is skipped when the sources are those of the last build.
  const hash = createHash("sha256").update(flags.join(" "));
  for (const file of [...glob.sync("src/kernels/assembly/**/*.ts").sort(), COMPILER])
    hash.update(basename(file)).update(readFileSync(file));
  const [stamp, digest] = ["dist/kernels/.sources", hash.digest("hex")];
  const isCurrent = existsSync(stamp) && readFileSync(stamp, "utf8") === digest;
  if (!isCurrent) rmSync("dist/kernels", { recursive: true, force: true });
  mkdirSync("dist/kernels", { recursive: true });
  for (const entry of glob.sync("src/kernels/assembly/*/index.ts")) {
    const output = `dist/kernels/${basename(dirname(entry))}.wasm`;
    if (existsSync(output)) continue;
    const { main } = await import("assemblyscript/asc");
    const { error } = await main([entry, "-o", output, ...flags], { stderr: process.stderr });
    if (error) throw error;
  }
  writeFileSync(stamp, digest);
}

async function buildModules() {
  const workers = glob.sync("src/**/*.worker.ts").map((file) => [basename(file, ".ts"), file]);
  rmSync("dist/chunks", { recursive: true, force: true });
  const entries = [["loom", "src/cli/main.ts"], ["index", "src/index.ts"], ...workers];
  // Each is split on its own, so that it loads few files, and none that it does not need.
  const buildEntry = ([name, file]) =>
    build({
      entryPoints: { [name]: file },
      outdir: "dist",
      chunkNames: `chunks/${name}/[name]-[hash]`,
      bundle: true,
      splitting: true,
      format: "esm",
      platform: "node",
      target: "node20",
      packages: "external",
    });
  await Promise.all(entries.map(buildEntry));
}

function buildPages() {
  const pages = glob
    .sync("src/**/*.browser.ts")
    .map((file) => [basename(file, ".browser.ts"), file]);
  return bundle({
    entryPoints: Object.fromEntries(pages),
    outdir: "dist/browser",
    format: "esm",
    ...optionsFor("web"),
  });
}

/** For a page that declares no encoding. esbuild escapes strings, but not regular expressions. */
const inAscii = (script) =>
  script.replace(
    /[\x80-\uffff]/g,
    (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );

/**
 * The library as a bundler gets it. package.json's `sideEffects` leaves out dist/web/fit.js, so a
 * page that only calls `load` takes none of it.
 */
function buildForBundlers() {
  const entries = { web: ["src/web/load.ts", "src/web/fit.ts"], bundled: ["src/index.ts"] };
  const builds = Object.entries(entries).map(async ([host, entryPoints]) => {
    const outdir = `dist/${host}`;
    rmSync(outdir, { recursive: true, force: true });
    const split = { splitting: true, chunkNames: "chunks/[name]-[hash]", format: "esm" };
    const options = { entryPoints, outdir, write: false, ...split, ...optionsFor(host) };
    for (const { path, text } of (await bundle(options)).outputFiles) {
      mkdirSync(dirname(path), { recursive: true });
      writeFileSync(path, inAscii(text));
    }
  });
  const index = build({ entryPoints: ["src/web/index.ts"], outdir: "dist/web", format: "esm" });
  return Promise.all([...builds, index]);
}

function buildTypes() {
  const compiler = createRequire(import.meta.url).resolve("typescript/bin/tsc");
  // `npm run typecheck` checks the types; installing need only write them down.
  const flags = "--noCheck --declaration --emitDeclarationOnly --outDir dist/types".split(" ");
  rmSync("dist/types", { recursive: true, force: true });
  execFileSync(process.execPath, [compiler, ...flags], { stdio: "inherit" });
}

await Promise.all([buildWire(), buildKernels(), buildWords()]);
await Promise.all([buildPages(), buildModules(), buildForBundlers()]);
chmodSync("dist/loom.js", 0o755);
writeLicences("dist/LICENSES.txt", [...bundledFiles, WORDS_SOURCE]);
if (process.argv.includes("--types")) buildTypes();
