import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { saveDataset } from "../../src/tasks/save.js";
import { buildBirds } from "../plot/birds.js";
import { NAME, start, until, useStores } from "../tasks/infer/fixture.js";

const newStore = useStores();
let store: string;

beforeAll(async () => {
  store = newStore();
  await saveDataset((await buildBirds()).dataset, "flock", { store });
});

it("serves one dataset on a free port, stops a slow request, and ends with its parent", async () => {
  const words = "serve flock --port 0 --timeout 0.05 --max-count 0".split(" ");
  const { child, output, status } = start(store, words, { env: { LOOM_UNTIL_STDIN_CLOSES: "1" } });
  await until(() => output.stdout.endsWith("\n"));
  const [url] = /^http:\/\/127\.0\.0\.1:\d+\/(?=\n)/.exec(output.stdout)!;

  const post = (path: string) =>
    fetch(`${url}datasets/${path}`, { method: "POST", body: '{"draws":1e6}' });
  expect((await post(`${NAME}/relate`)).status).toBe(404);
  expect((await post("flock/relate")).status).toBe(504);
  child.stdin!.end();
  expect(await status).toBe(0);
});

it("plots to a file, and refuses a flag of another plot", async () => {
  const words = "plot distribution flock size --given mass>40 -o size.svg".split(" ");
  expect(await start(store, words).status).toBe(0);
  expect(readFileSync(join(store, "size.svg"), "utf8")).toContain("Predicted: large");
  const refused = start(store, [...words, "--weighted"]);
  expect(await refused.status).toBe(2);
  expect(refused.output.stderr).toContain("takes no --weighted");
});
