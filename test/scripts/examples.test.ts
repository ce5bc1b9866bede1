import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { examplesOf } from "../../scripts/examples/help.js";
import { stepsOf } from "../../scripts/examples/markdown.js";
import { installInto, runSteps } from "../../scripts/examples/shell.js";
import { nameOf } from "../../src/cli/command.js";
import { COMMAND_GROUPS } from "../../src/cli/command-groups.js";

const root = mkdtempSync(join(tmpdir(), "loom-examples-"));
installInto(root);
afterAll(() => rmSync(root, { recursive: true }));

function run(...blocks: [label: string, code: string][]) {
  const page = blocks.map(([label, code]) => `Text.\n\`\`\`${label}\n${code}\n\`\`\`\n`).join("");
  return runSteps(root, root, stepsOf("page.md", page));
}

it("passes a page whose blocks build on each other", async () => {
  const blocks: [string, string][] = [
    ["sh", "version=$(loom --version)"],
    ["sh no-run", "false"],
    ["text", "false"],
    ["js", "const one = 1;"],
    ["sh", 'test -n "$version"'],
    ["js", "process.exitCode = one - 1;"],
  ];
  expect(await run(...blocks)).toBeUndefined();
});

it("names the block that fails, with its output", async () => {
  expect(await run(["sh", "true"], ["sh", "loom prdict | cat\ntrue"])).toMatch(
    /^page.md:6 ended.*Did you mean "predict"/s,
  );
  expect(await run(["js", "throw new Error('broken');"])).toMatch(/^page.md:2 ended.*broken/s);
});

it("finds an example for every command", () => {
  const commands = COMMAND_GROUPS.flatMap((group) => group.commands);
  expect(commands.filter((command) => examplesOf(command).length === 0).map(nameOf)).toEqual([]);
});
