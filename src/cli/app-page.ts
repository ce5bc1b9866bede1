import { createHash } from "node:crypto";
import { readFileSync } from "node:fs";
import { type AppAssets, ASSETS_ID } from "../app/assets.js";
import { packageFile } from "../common/node/package-file.js";
import { reportAssets } from "../common/node/report-assets.js";
import { type ExampleName, examplePath, EXAMPLES } from "../tasks/examples.js";

const textOf = (path: string): string => readFileSync(packageFile(path), "utf8");

/** The app as one HTML page. Its policy lets it run its own script, and reach no address at all. */
export function appPage(): string {
  // Within a script, "<!--" changes how the end tag is found. It occurs only in strings and patterns.
  const script = textOf("dist/browser/app.js").replaceAll("<!--", "\\x3c!--");
  const hash = createHash("sha256").update(script).digest("base64");
  const policy = `default-src 'none'; script-src 'sha256-${hash}' 'wasm-unsafe-eval'; worker-src blob:; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; form-action 'none'`;
  const assets: AppAssets = {
    examples: Object.entries(EXAMPLES).map(([name, { file, about }]) => ({
      name,
      file,
      about,
      base64: readFileSync(examplePath(name as ExampleName), "base64"),
    })),
    report: reportAssets(),
    licences: `${textOf("LICENSE")}\n${textOf("dist/LICENSES.txt")}`,
  };
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>loom</title>
<link rel="icon" href="data:,">
<style>${textOf("dist/browser/app.css")}</style>
<script type="application/json" id="${ASSETS_ID}">${JSON.stringify(assets).replaceAll("<", "\\u003c")}</script>
<script type="module">${script}</script>
<noscript>This page needs JavaScript, with which it does all its work on your computer.</noscript>
</html>`;
}
