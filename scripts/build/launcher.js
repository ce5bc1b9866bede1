// The whole of dist/loom.js and dist/sample.worker.js, each of which starts its part of the program.
/* global PART */
const { existsSync, readFileSync } = process.getBuiltinModule("node:fs");
const { createRequire } = process.getBuiltinModule("node:module");
const { cachedDataVersionTag } = process.getBuiltinModule("node:v8");
const { Script } = process.getBuiltinModule("node:vm");

const require = createRequire(import.meta.url);
const filename = require.resolve("./program/program.cjs");

/** Bytecode suits one version of V8 with one set of flags. Any other compiles the source. */
export const bytecodeFile = () => `${filename}.${cachedDataVersionTag()}`;

export const script = new Script(readFileSync(filename, "utf8"), {
  filename,
  cachedData: existsSync(bytecodeFile()) ? readFileSync(bytecodeFile()) : undefined,
});
script.runInThisContext()(require, import.meta.url, PART);
