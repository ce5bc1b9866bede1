// Bundles apps in a project that has installed loom, with no configuration, and runs them: those
// for Node far from any node_modules, and those for a browser in Chromium.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { existsSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join } from "node:path";
import { gzipSync } from "node:zlib";
import * as esbuild from "esbuild";
import glob from "fast-glob";
import { chromium } from "playwright-core";
import * as vite from "vite";

const MOST_GZIPPED_BYTES = 300_000;
const EXPECTED = /^Gentoo$/m;

const ASK = `console.log(model.predict("species", { given: { flipper_length_mm: 220 } }).value);`;
const OPTIONS = "{ samples: 1, passes: 20, threads: 1 }";
const APPS = {
  // A code page, a warning and a file of Parquet each bring in a dependency of their own.
  node: `import { examplePath, fit, guessSchema, load } from "loom-crosscat";
    (async () => {
      await guessSchema(new Blob([Buffer.from("word\\ncaf\\xe9\\n", "latin1")]));
      await guessSchema(process.argv[2]);
      const model = await load((await fit(examplePath("penguins"), ${OPTIONS})).export());
      ${ASK}
    })();`,
  fit: `import { fit } from "loom-crosscat";
    fetch("/penguins.csv").then(async (response) => {
      const model = await fit(await response.blob(), ${OPTIONS});
      ${ASK}
    });`,
  load: `import { load } from "loom-crosscat";
    fetch("/model.loom").then(load).then((model) => { ${ASK} });`,
};

const pageOf = (script) => `<script type="module" src="/${script}"></script>`;

/** Each writes `outDir`, with an app.js or an index.html. */
const FOR_NODE = {
  "esbuild, as CommonJS": (entry, outDir) =>
    esbuild.build({
      entryPoints: [entry],
      bundle: true,
      platform: "node",
      outfile: join(outDir, "app.cjs"),
    }),
  "esbuild, as a module": (entry, outDir) =>
    esbuild.build({
      entryPoints: [entry],
      bundle: true,
      platform: "node",
      format: "esm",
      outfile: join(outDir, "app.mjs"),
    }),
  // Left to itself, Vite bundles no dependency for Node.
  async Vite(entry, outDir, root) {
    await vite.build({
      root,
      logLevel: "error",
      ssr: { noExternal: true },
      build: { ssr: entry, outDir },
    });
    writeFileSync(join(outDir, "package.json"), '{ "type": "module" }');
  },
};
const FOR_BROWSERS = {
  async esbuild(entry, outDir) {
    await esbuild.build({ entryPoints: [entry], bundle: true, minify: true, outdir: outDir });
    writeFileSync(join(outDir, "index.html"), pageOf("app.js"));
  },
  async Vite(_entry, outDir, root) {
    writeFileSync(join(root, "index.html"), pageOf("app.js"));
    await vite.build({ root, logLevel: "error", build: { outDir } });
  },
};

/** The first thing that the page logs, or its first error. Its files come from the folders. */
async function outcomeOf(browser, folders) {
  const page = await browser.newPage();
  await page.route("http://localhost/**", (route) => {
    const { pathname } = new URL(route.request().url());
    const path = folders.map((folder) => join(folder, pathname)).find(existsSync);
    return path ? route.fulfill({ path }) : route.fulfill({ status: 404 });
  });
  const outcome = Promise.race([
    page.waitForEvent("console", {
      predicate: (message) => message.type() === "log",
      timeout: 120_000,
    }),
    new Promise((_, reject) => page.on("pageerror", reject)),
  ]);
  await page.goto("http://localhost/index.html");
  return (await outcome).text();
}

/** `project` holds penguins.csv, penguins.parquet and model.loom. */
export async function checkBundles(project) {
  const scratch = mkdtempSync(join(tmpdir(), "loom-bundles-"));
  const built = async (bundler, app) => {
    const [entry, outDir] = [join(project, "app.js"), mkdtempSync(join(scratch, "app-"))];
    writeFileSync(entry, APPS[app]);
    await bundler(entry, outDir, project);
    return outDir;
  };
  const executablePath = process.env.PATH.split(delimiter)
    .map((folder) => join(folder, "chromium"))
    .find(existsSync);
  assert(executablePath, "This check needs chromium on the PATH.");
  const browser = await chromium.launch({ executablePath, args: ["--disable-gpu"] });
  try {
    for (const [name, bundler] of Object.entries(FOR_NODE)) {
      const cwd = await built(bundler, "node");
      const words = [...glob.sync("app.*js", { cwd }), join(project, "penguins.parquet")];
      assert.match(
        execFileSync(process.execPath, words, { cwd, encoding: "utf8", stdio: "pipe" }),
        EXPECTED,
        name,
      );
    }
    for (const [name, bundler] of Object.entries(FOR_BROWSERS)) {
      for (const app of ["fit", "load"]) {
        const cwd = await built(bundler, app);
        assert.match(await outcomeOf(browser, [cwd, project]), EXPECTED, `${name}, ${app}`);
        const files = glob.sync("**", { cwd, absolute: true });
        const size = files.reduce((total, file) => total + gzipSync(readFileSync(file)).length, 0);
        console.log(`${name}: an app that calls ${app} is ${Math.round(size / 1000)} kB gzipped.`);
        assert(app === "fit" || size < MOST_GZIPPED_BYTES);
      }
    }
  } finally {
    await browser.close();
    rmSync(scratch, { recursive: true, force: true });
  }
}
