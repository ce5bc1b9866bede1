// The command and its sampling threads are one script, whose modules start when first imported.
// Unlike an ES module, a script can be loaded with its bytecode.
import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { build } from "esbuild";
import { inlineCommonLibraries } from "./inline.js";

export const PROGRAM_PARTS = {
  loom: "src/cli/main.ts",
  "sample.worker": "src/runner/inference/sample.worker.ts",
};

const FOLDER = "dist/program";

function buildLauncher(part) {
  return build({
    entryPoints: { [part]: "scripts/build/launcher.js" },
    outdir: "dist",
    define: { PART: JSON.stringify(part) },
    banner: { js: part === "loom" ? "#!/usr/bin/env node" : "" },
  });
}

export async function buildProgram() {
  // V8 would take the old bytecode for that of any script of the same length.
  rmSync(FOLDER, { recursive: true, force: true });
  await Promise.all(Object.keys(PROGRAM_PARTS).map(buildLauncher));
  const starts = Object.entries(PROGRAM_PARTS).map(
    ([part, file]) => `if (programPart === "${part}") require("./${file}");`,
  );
  return build({
    stdin: { contents: starts.join("\n"), resolveDir: "." },
    outfile: `${FOLDER}/program.cjs`,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20",
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "programUrl" },
    banner: { js: '(function (require, programUrl, programPart) {"use strict";' },
    footer: { js: "})" },
    plugins: [inlineCommonLibraries],
    minifyWhitespace: true,
    lineLimit: 200,
    legalComments: "none",
    metafile: true,
  });
}

/** Keeps the bytecode of every function that a short fit calls. */
export function cacheBytecode() {
  const store = mkdtempSync(join(tmpdir(), "loom-build-"));
  const fit = "run data/examples/penguins.csv --samples 2 --time 0.2s --threads 1".split(" ");
  try {
    execFileSync(process.execPath, ["scripts/build/rehearsal.js", ...fit], {
      env: { ...process.env, LOOM_STORE: store, LOOM_VERBOSITY: "0" },
      stdio: ["ignore", "ignore", "inherit"],
    });
  } finally {
    rmSync(store, { recursive: true, force: true });
  }
}
