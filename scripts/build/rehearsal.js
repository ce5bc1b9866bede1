// Runs the built command, and keeps the bytecode of every function that it called. The command
// starts under V8's own flags, and its threads under those that it sets, so each gets a copy.
import { writeFileSync } from "node:fs";
import v8 from "node:v8";

const { setFlagsFromString } = v8;
let flags = "";
v8.setFlagsFromString = (chosen) => (flags = chosen);

const { script, bytecodeFile } = await import("../../dist/loom.js");
process.on("exit", () => {
  writeFileSync(bytecodeFile(), script.createCachedData());
  setFlagsFromString(flags);
  writeFileSync(bytecodeFile(), script.createCachedData());
});
