import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { formatCsv } from "../../src/table/write/csv.js";
import { ROWS, start } from "../tasks/infer/fixture.js";

const root = mkdtempSync(join(tmpdir(), "loom-main-"));
afterAll(() => rmSync(root, { recursive: true }));

it("runs a table to its summary, keeps an edited schema, and finds the log to watch", async () => {
  const cwd = join(root, "my-dataset");
  mkdirSync(cwd);
  writeFileSync(
    join(cwd, "rows.csv"),
    formatCsv([Object.keys(ROWS[0]), ...ROWS.map(Object.values)]),
  );
  const loom = async (line: string) => {
    const { status, output } = start("", line.split(" "), { cwd });
    expect(await status, output.stderr).toBe(0);
    return output;
  };

  const first = await loom("run rows.csv --samples 1 --passes 1");
  expect(first.stderr).toMatch(
    /categorical +species, island, sex[^]*edit data\/my-dataset\/schema.csv/,
  );
  expect(first.stdout).toContain(`my-dataset: ${ROWS.length} rows × 4 columns`);

  const schema = join(cwd, "data/my-dataset/schema.csv");
  const edited = readFileSync(schema, "utf8").replace("island,categorical", "island,unused");
  writeFileSync(schema, edited);
  expect((await loom("run rows.csv")).stderr).toContain("was not used");
  expect(readFileSync(schema, "utf8")).toBe(edited);

  const watched = await loom("watch infer_log.pbs");
  expect(watched.stderr).toContain("my-dataset/samples/sample.0/infer_log.pbs");
  expect(watched.stdout.trim().split("\n").at(-1)!.split(",").slice(2, 4)).toEqual([
    "1",
    `${ROWS.length}`,
  ]);
});
