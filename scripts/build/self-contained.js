// Bundles that need no file beside them. In one for a host, X.HOST.ts takes the place of X.ts, and
// `import text from "inline:PATH"` brings in a file of the project (see src/common/inline.d.ts).
import { existsSync, readFileSync } from "node:fs";
import { extname } from "node:path";
import { build } from "esbuild";

/** Every file that has gone into such a bundle, for the sake of their licences. */
export const bundledFiles = new Set();

export async function bundle(options) {
  const result = await build({ bundle: true, minify: true, metafile: true, ...options });
  for (const file of Object.keys(result.metafile.inputs)) bundledFiles.add(file);
  return result;
}

const HOSTS = {
  web: {
    platform: "browser",
    target: "es2022",
    // Their usual builds need Node's Buffer.
    alias: {
      "csv-parse/sync": "csv-parse/browser/esm/sync",
      "csv-stringify/sync": "csv-stringify/browser/esm/sync",
    },
  },
};

function variantOf(path, host) {
  const variant = path.replace(/\.ts$/, `.${host}.ts`);
  return existsSync(variant) ? variant : path;
}

const variants = (host) => ({
  name: "variants",
  setup(esbuild) {
    esbuild.onLoad({ filter: /[\\/]src[\\/].*\.ts$/ }, ({ path }) => {
      const variant = variantOf(path, host);
      if (variant === path) return undefined;
      const contents = `export * from ${JSON.stringify(variant)};`;
      return { contents, loader: "ts" };
    });
  },
});

async function textOf(path, host) {
  if (extname(path) === ".json") return readFileSync(path, "utf8");
  if (!/\.(tsx?|css)$/.test(path)) return readFileSync(path, "base64");
  const format = host === "web" ? "iife" : "esm";
  const entryPoints = [variantOf(path, host)];
  const { outputFiles } = await bundle({ entryPoints, format, write: false, ...optionsFor(host) });
  return outputFiles[0].text;
}

const inlined = new Map();

const inline = (host) => ({
  name: "inline",
  setup(esbuild) {
    esbuild.onResolve({ filter: /^inline:/ }, ({ path }) => ({
      path: path.slice("inline:".length),
      namespace: "inline",
    }));
    esbuild.onLoad({ filter: /./, namespace: "inline" }, async ({ path }) => {
      const key = `${host} ${path}`;
      if (!inlined.has(key)) inlined.set(key, textOf(path, host));
      return { contents: await inlined.get(key), loader: "text" };
    });
  },
});

export const optionsFor = (host) => ({ ...HOSTS[host], plugins: [inline(host), variants(host)] });
