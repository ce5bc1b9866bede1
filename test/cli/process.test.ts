import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { scratch } from "../store/scratch.js";
import { start, until } from "../tasks/infer/fixture.js";

test("running out of memory is a clear error", async () => {
  const store = scratch();
  const rows = Array.from({ length: 400_000 }, (_, row) => `${row}.5,note number ${row}\n`);
  writeFileSync(join(store, "long.csv"), `x,note\n${rows.join("")}`);
  const env = { NODE_OPTIONS: "--max-old-space-size=40" };
  const { status, output } = start(store, ["edit", "a", "--create", "--append-rows", "long.csv"], {
    env,
  });
  expect(await status).toBe(1);
  expect(output.stderr).toMatch(/^loom: There is not enough memory.*max-old-space-size.*\n$/);
});

test("a column's name cannot steer the terminal", async () => {
  const store = scratch();
  writeFileSync(join(store, "odd.csv"), "a\u001b[2J,b\n1.5,x\n2.5,y\n");
  const { status, output } = start(store, ["run", "odd.csv", "--samples", "1", "--passes", "1"]);
  expect(await status).toBe(0);
  expect(output.stderr).toContain("a\\u001b[2J");
  expect(output.stderr + output.stdout).not.toContain("\u001b");
});

test("a signal that the command does not handle ends it at once", async () => {
  const { child, status, output } = start(scratch(), ["cat", "-", "--type", "Row"]);
  child.stdin!.write(Buffer.from("12000000" + "0800120e0a040a020800" + "12040a0208001a00", "hex"));
  await until(() => output.stdout.includes("Row 0"));
  child.kill("SIGTERM");
  expect([await status, child.signalCode]).toEqual([null, "SIGTERM"]);
});
