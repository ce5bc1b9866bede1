import { isBuiltin } from "node:module";

/** What most commands need. Loading their many small files would dominate a short one. */
const INLINED = [
  "csv-parse",
  "fastest-levenshtein",
  "protobufjs",
  "string-width",
  "valibot",
  "yargs",
];

/** They are slow to start, each exports one function, and yargs calls them only to lay out help. */
const DEFERRED = /^(cliui|string-width)$/;

const packageOf = (specifier) => /^(@[^/]+\/)?[^/]+/.exec(specifier)[0];

/** An esbuild plugin that inlines those libraries, with all that they import, and no others. */
export const inlineCommonLibraries = {
  name: "inline-common-libraries",
  setup(build) {
    build.onResolve({ filter: /^[^./]/ }, ({ path, importer, namespace, resolveDir }) => {
      if (isBuiltin(path)) return { external: true, sideEffects: false };
      if (namespace === "deferred") return undefined;
      if (!importer.includes("node_modules"))
        return { external: !INLINED.includes(packageOf(path)) };
      if (DEFERRED.test(path)) return { path, namespace: "deferred", pluginData: resolveDir };
      return undefined;
    });
    build.onLoad({ filter: /./, namespace: "deferred" }, ({ path, pluginData }) => ({
      contents: `export default (...args) => require("${path}").default(...args);`,
      resolveDir: pluginData,
    }));
  },
};
