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

/** What is bundled for Node may call `require` for Node's own modules. */
const forNode = (preamble) => ({
  platform: "node",
  target: "node20",
  // Native addons, all optional.
  external: ["zlib-sync", "@napi-rs/nice", "msgpackr-extract"],
  banner: { js: `import { createRequire as requireFrom } from "node:module"; ${preamble}` },
});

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
  // A bundler may make CommonJS of it, which has no import.meta.
  bundled: forNode("const require = requireFrom(process.execPath);"),
  program: forNode(
    "const require = requireFrom(import.meta.url), __dirname = import.meta.dirname;",
  ),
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
      // The bundler follows `require`, but not one that the module has made for itself.
      const contents =
        variant === path
          ? readFileSync(path, "utf8").replaceAll("createRequire(import.meta.url)(", "require(")
          : `export * from ${JSON.stringify(variant)};`;
      return { contents, loader: "ts" };
    });
  },
});

async function textOf(path, host, within) {
  if (extname(path) === ".json") return readFileSync(path, "utf8");
  if (!/\.(tsx?|css)$/.test(path)) return readFileSync(path, "base64");
  const format = host === "web" ? "iife" : "esm";
  const entryPoints = [variantOf(path, host)];
  const options = optionsFor(host, [...within, path]);
  const { outputFiles } = await bundle({ entryPoints, format, write: false, ...options });
  return outputFiles[0].text;
}

const inlined = new Map();

const inline = (host, within) => ({
  name: "inline",
  setup(esbuild) {
    esbuild.onResolve({ filter: /^inline:/ }, ({ path }) => ({
      path: path.slice("inline:".length),
      namespace: "inline",
    }));
    esbuild.onLoad({ filter: /./, namespace: "inline" }, async ({ path }) => {
      if (within.includes(path)) throw new Error(`${path} would hold itself.`);
      const key = `${host} ${path}`;
      if (!inlined.has(key)) inlined.set(key, textOf(path, host, within));
      return { contents: await inlined.get(key), loader: "text" };
    });
  },
});

/** `within` lists the files that this bundle is being inlined for. */
export const optionsFor = (host, within = []) => ({
  ...HOSTS[host],
  plugins: [inline(host, within), variants(host)],
});
