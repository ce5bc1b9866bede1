/**
 * Left alone, V8's optimiser takes half of a short fit's CPU time, and does so again for each
 * thread. These flags have it wait longer and build smaller graphs. The hot loops are WebAssembly,
 * which they do not touch.
 */
const THRIFTY = [
  "--interrupt-budget=300000",
  "--max-inlined-bytecode-size-cumulative=100",
  "--no-turbo-loop-peeling",
  // A table that is being read outlives the first, small young generations.
  "--semi-space-growth-factor=8",
  // With a chain on every core, a collection would wait for helpers that have none.
  "--no-parallel-scavenge",
];

/** The flags were measured on Node 20's V8, and later ones do not know them all. */
export function tuneCompiler(): void {
  if (!process.versions.v8.startsWith("11.3.")) return;
  process.getBuiltinModule("node:v8").setFlagsFromString(THRIFTY.join(" "));
}
