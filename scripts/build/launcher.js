// The whole of dist/loom.js and dist/sample.worker.js, each of which starts its part of the program.
/* global PART */
const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { Script } = process.getBuiltinModule("node:vm");

const require = createRequire(import.meta.url);
const filename = require.resolve("./program.cjs");
const cache = `${filename}.cache`;

// V8 passes over bytecode that another version of it made, and compiles the source instead.
export const script = new Script(readFileSync(filename, "utf8"), {
  filename,
  cachedData: existsSync(cache) ? readFileSync(cache) : undefined,
});
script.runInThisContext()(require, import.meta.url, PART);
