// Installs the package outside the checkout, from `npm pack` and from a git URL, and runs the main
// job in each. The git install is of the last commit.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";

import { checkBundles } from "./check-bundles.js";

const checkout = fileURLToPath(new URL("..", import.meta.url));
const scratch = mkdtempSync(join(tmpdir(), "loom-package-"));

const LIBRARY_USE = `import { fit } from "loom-crosscat";
const model = await fit("penguins.csv", { samples: 2, passes: 20 });
console.log(JSON.stringify(model.predict("species", { given: { flipper_length_mm: 220 } })));
`;

function runner(cwd, extraEnvironment = {}) {
  const env = {
    ...process.env,
    LOOM_STORE: join(cwd, "store"),
    LOOM_VERBOSITY: "0",
    ...extraEnvironment,
  };
  const stdio = ["ignore", "pipe", "inherit"];
  return (program, ...words) => execFileSync(program, words, { cwd, env, stdio, encoding: "utf8" });
}

function install(title, source, environment) {
  const folder = join(scratch, title);
  mkdirSync(folder);
  writeFileSync(join(folder, "package.json"), '{ "private": true, "type": "module" }');
  runner(folder, environment)("npm", "install", "--no-audit", "--no-fund", source);
  return folder;
}

function runMainJob(folder) {
  const run = runner(folder);
  const loom = (...words) => run(join(folder, "node_modules/.bin/loom"), ...words);
  loom("example", "penguins", "-o", "penguins.csv");
  loom("schema", "penguins.csv", "-o", "schema.csv");
  loom("transform", "schema.csv", "penguins.csv");
  loom("infer", "penguins", "--samples", "2", "--passes", "20");
  assert.match(loom("cat", "samples/sample.0/model.pb.gz"), /kinds/);
  assert.equal(loom("logp", "penguins", "penguins.csv").trim().split("\n").length, 345);
  const given = ["--given", "flipper_length_mm=220"];
  assert.match(loom("predict", "penguins", "--target", "species", ...given), /Gentoo/);
  assert.match(loom("example", "penguins"), /body_mass_g/);
  loom("export", "penguins", "-o", "model.loom");
  loom("simulate", "model.loom", "-n", "5", "-o", "penguins.parquet");

  writeFileSync(join(folder, "use.js"), LIBRARY_USE);
  assert.match(run(process.execPath, "use.js"), /Gentoo/);
}

/** As a TypeScript project for Node would compile against the package. */
function compileAgainst(folder) {
  writeFileSync(join(folder, "use.ts"), LIBRARY_USE);
  const tools = join(checkout, "node_modules");
  const flags = "--noEmit --strict --module nodenext --types node --typeRoots".split(" ");
  runner(folder)(
    process.execPath,
    join(tools, "typescript/bin/tsc"),
    ...flags,
    join(tools, "@types"),
    "use.ts",
  );
}

try {
  runner(checkout)("npm", "pack", "--silent", "--pack-destination", scratch);
  const tarball = join(scratch, readdirSync(scratch)[0]);

  const packed = install("packed", tarball);
  runMainJob(packed);
  compileAgainst(packed);
  console.log("The packed package runs the main job.");
  await checkBundles(packed);
  console.log("It does so once bundled, by esbuild and by Vite, in Node and in Chromium.");

  const bare = install("no-compiler", tarball, { CC: "false", CXX: "false" });
  assert(!existsSync(join(bare, "node_modules/zlib-sync")), "zlib-sync built with no compiler");
  runMainJob(bare);
  console.log("It does so where zlib-sync cannot compile.");

  runMainJob(install("git", `git+${pathToFileURL(checkout)}`));
  console.log("It does so when installed from a git URL.");
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
