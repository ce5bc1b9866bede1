import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { packageFile } from "../../../src/common/node/package-file.js";
import { saveDataset } from "../../../src/tasks/save.js";
import { buildShop } from "../../preql/shop.js";

const store = mkdtempSync(join(tmpdir(), "loom-questions-"));
afterAll(() => rmSync(store, { recursive: true }));
const { model, dataset } = await buildShop();
await saveDataset(dataset, "shop", { store });

function shell(line: string, input = "") {
  const program = `loom() { "${process.execPath}" "${packageFile("dist/loom.js")}" "$@"; }`;
  const env = { ...process.env, LOOM_STORE: store, LOOM_VERBOSITY: "1" };
  return spawnSync("bash", ["-o", "pipefail", "-c", `${program}; ${line}`], {
    input,
    env,
    cwd: store,
    encoding: "utf8",
  });
}

it("prints CSV at full precision, as the library answers", () => {
  const { stdout } = shell(
    "loom probability shop 'tier=x|y|gold' --given 'price>3' --given 'price<=90' --sample 0,2",
  );
  const given = { price: { gt: 3, lte: 90 } };
  const [header, figure] = stdout.split("\n");
  expect(header).toBe("probability");
  expect(Number(figure)).toBeCloseTo(
    model.probability({ tier: ["x|y", "gold"] }, { given, sample: [0, 2] }),
    10,
  );
});

it("fills a table from a pipe in its own spelling, and keeps formulas as text", () => {
  const rows = "order,note,price,member,rebate,tier,mass\nA,=1+1,85.120,,,tin,-3\n";
  const { stdout, stderr, status } = shell("loom predict shop -", rows);
  expect(stdout).toMatch(
    /^order,note,price,member,rebate,tier,mass\nA,'=1\+1,85.120,(Yes|No),\d+%,tin,-3\n$/,
  );
  expect(stderr).toMatch(/line 2: Column "tier".*"tin" × 1/);
  expect(status).toBe(0);
});

it("writes typed values to the format that a file's name asks for", () => {
  shell("loom simulate shop rebate,items -n 3 --seed 4 -o drawn.json");
  const drawn = JSON.parse(readFileSync(join(store, "drawn.json"), "utf8"));
  expect(drawn).toEqual(model.simulate(["rebate", "items"], { count: 3, seed: 4 }));
});

it("takes lists of pairs", () => {
  const { stdout } = shell("loom depprob shop --pairs price,mass --pairs town,items");
  expect(stdout.split("\n").slice(1)).toEqual(["price,mass,1", "town,items,1", ""]);
});

it("ends quietly when the pipe closes", () => {
  const { stdout, stderr, status } = shell("loom simulate shop items -n 1000000000000 | head -2");
  expect({ stdout, stderr, status }).toEqual({
    stdout: expect.stringMatching(/^items\n\d+\n$/),
    stderr: "",
    status: 0,
  });
});

it("names the nearest match, with no stack trace and no output", () => {
  const { stdout, stderr, status } = shell("loom predict shop --target price --given tier=gould");
  expect({ stdout, status }).toEqual({ stdout: "", status: 1 });
  expect(stderr).toMatch(/^loom: Column "tier".*Did you mean "gold".*\n$/);
});

it("points to --target when a column stands in place of the rows", () => {
  const { stderr, status } = shell("loom predict shop price");
  expect(stderr).toMatch(/"price" is a column.*--target/);
  expect(status).not.toBe(0);
});
