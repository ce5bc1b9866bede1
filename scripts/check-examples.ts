// Runs the examples of README.md, docs/ and every --help against the built program:
//   npx tsx scripts/check-examples.ts [--list] [PAGE | COMMAND]...
// A page starts in an empty folder. A command's examples start in one that holds penguins.csv, its
// schema.csv, and the fitted dataset "penguins".
import { cpSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { parseArgs } from "node:util";
import glob from "fast-glob";
import { COMMAND_GROUPS } from "../src/cli/command-groups.js";
import { nameOf } from "../src/cli/command.js";
import { packageFile } from "../src/common/node/package-file.js";
import { examplesOf } from "./examples/help.js";
import { type Step, stepsOf } from "./examples/markdown.js";
import { installInto, runSteps } from "./examples/shell.js";

const PREPARATION = `loom example penguins -o penguins.csv
loom schema penguins.csv -o schema.csv
loom example penguins`;

function helpStep(name: string, line: string): Step {
  // A server passes by staying up until it is stopped.
  const script = name === "serve" ? `timeout 3 ${line} || [ $? = 124 ]` : line;
  return { place: `loom ${name} --help`, script };
}

/** An example with an address needs a service there, which only the command's own tests provide. */
function canRun({ script }: Step): boolean {
  if (script.includes("://")) console.log(`skipped, as it needs a service: ${script}`);
  return !script.includes("://");
}

const pages = glob
  .sync(["README.md", "docs/*.md"], { cwd: packageFile(".") })
  .sort()
  .map((name) => ({
    name,
    isHelp: false,
    steps: () => stepsOf(name, readFileSync(packageFile(name), "utf8")),
  }));
const helps = COMMAND_GROUPS.flatMap(({ commands }) => commands).map((command) => ({
  name: nameOf(command),
  isHelp: true,
  steps: () => examplesOf(command).map((line) => helpStep(nameOf(command), line)),
}));

const { values, positionals } = parseArgs({
  options: { list: { type: "boolean" } },
  allowPositionals: true,
});
const all = [...pages, ...helps];
const unknown = positionals.find((wanted) => !all.some(({ name }) => name === wanted));
if (unknown) throw new Error(`There is no page or command "${unknown}".`);
const chosen = all.filter(({ name }) => positionals.length === 0 || positionals.includes(name));

async function checkIn(root: string): Promise<void> {
  installInto(root);
  const prepared = mkdtempSync(join(root, "prepared-"));
  if (chosen.some(({ isHelp }) => isHelp)) {
    const failure = await runSteps(root, prepared, [
      { place: "The preparation", script: PREPARATION },
    ]);
    if (failure) throw new Error(failure);
  }
  for (const { name, isHelp, steps } of chosen) {
    const folder = mkdtempSync(join(root, "folder-"));
    if (isHelp) cpSync(prepared, folder, { recursive: true, preserveTimestamps: true });
    const failure =
      isHelp && steps().length === 0
        ? `loom ${name} --help has no example`
        : await runSteps(root, folder, isHelp ? steps().filter(canRun) : steps());
    console.log(failure ? `FAILED ${failure}` : `ok ${name}`);
    if (failure) process.exitCode = 1;
    rmSync(folder, { recursive: true });
  }
}

if (values.list) {
  for (const { place, script } of chosen.flatMap(({ steps }) => steps()))
    console.log(`# ${place}\n${script}`);
} else {
  const root = mkdtempSync(join(tmpdir(), "loom-examples-"));
  await checkIn(root).finally(() => rmSync(root, { recursive: true, force: true }));
}
