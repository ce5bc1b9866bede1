import {
  cpSync,
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  rmSync,
  writeFileSync,
} from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { beforeAll, expect, test } from "vitest";
import type { Dataset } from "../../src/dataset/dataset.js";
import { exportRows } from "../../src/runner/steps/export-rows.js";
import { openDataset } from "../../src/runner/stored/open.js";
import { openRows } from "../../src/runner/stored/stored-rows.js";
import { findFile } from "../../src/store/catalog.js";
import { edit } from "../../src/tasks/edit/edit.js";
import { editDataset } from "../../src/tasks/edit/in-memory.js";
import { infer } from "../../src/tasks/infer/infer.js";
import { defaultDatasetName } from "../../src/tasks/ingest/dataset-name.js";
import { ingest } from "../../src/tasks/ingest/ingest.js";
import { transform } from "../../src/tasks/ingest/transform.js";
import { list } from "../../src/tasks/list.js";
import { saveDataset } from "../../src/tasks/save.js";
import { expectStatisticsToFollow } from "../dataset/edit/recount.js";
import { contentOf, fitted, orchard, SCHEMA } from "../dataset/orchard.js";
import { scratch, snapshot } from "../store/scratch.js";

let dataset: Dataset;
beforeAll(async () => void (dataset = await fitted()));

async function stored() {
  const store = scratch();
  await saveDataset(dataset, "trees", { store });
  return { store, folder: join(store, "trees"), open: () => openDataset("trees", { store }) };
}

function csv(text: string) {
  const home = scratch();
  const rows = join(home, "sales.csv");
  writeFileSync(rows, text);
  return {
    rows,
    store: join(home, "store"),
    schema: { id: "id", shop: "categorical", items: "count", price: "real" },
  };
}

const SALES = "id,shop,items,price\n10,North,4294967297,1000000000.25\n20,north,,-1\n30,North,0,\n";

test("rows come back in the user's spelling, under the user's ids, to the last digit", async () => {
  const { name, folder } = await transform(csv(SALES));
  expect(name).toBe("sales");
  for (const file of ["rows.pbs.gz", "diffs.pbs.gz"]) {
    const { columns, batches } = exportRows(join(folder, "ingest", file), {});
    expect([columns, ...[...(batches as Iterable<unknown[][]>)].flat()].join("\n")).toBe(
      SALES.trim().replace("-1", "-1.00"),
    );
  }
});

test("the same content is skipped wherever it lies, and gives the same bytes in any store", async () => {
  const [first, second] = [csv(SALES), csv(SALES)];
  await transform(first);
  expect((await transform({ ...second, store: first.store })).skipped).toBe(true);
  expect((await transform(second)).skipped).toBe(false);
  expect(snapshot(second.store)).toEqual(snapshot(first.store));
  writeFileSync(first.rows, SALES.replace("-1", "-2"));
  expect((await transform(first)).skipped).toBe(false);
});

test.each([
  ["20,South,1,1", /line 5: the id "20" in column "id" is already that of .*sales\.csv, line 3/],
  [",South,1,1", /line 5: Column "id": the id is empty/],
  ["40,South,1.5,1", /line 5: Column "items"/],
])("the row %s is refused, and changes nothing", async (line, message) => {
  const options = csv(`${SALES}${line}\n`);
  await expect(transform(options)).rejects.toThrow(message);
  expect(readdirSync(options.store)).toEqual([]);
});

test("a saved dataset comes back whole, also after it is moved", async () => {
  const { store, folder } = await stored();
  renameSync(folder, join(store, "moved"));
  expect(contentOf(openDataset("moved", { store }))).toEqual(contentOf(dataset));
  expect(list({ store })).toMatchObject([{ name: "moved", rows: 16, columns: 7, samples: 2 }]);
  expect(() => openDataset("mved", { store })).toThrow('Did you mean "moved"?');
  expect(findFile("groups/mixture.0.pbs.gz", store)).toMatch(/moved.samples.sample\.[01].groups/);
});

test("samples outlive a transform of the same rows, and never one of other rows", async () => {
  const { store, folder, open } = await stored();
  const options = { name: "trees", store, schema: SCHEMA };
  cpSync(join(folder, "samples"), join(store, "kept"), { recursive: true });
  await transform({ ...options, rows: orchard() });
  const early = open();
  await transform({ ...options, rows: orchard().with(0, { ...orchard()[0], pests: 99 }) });
  expect(existsSync(join(folder, "samples"))).toBe(false);
  renameSync(join(store, "kept"), join(folder, "samples"));
  expect(open).toThrow("has no finished sample yet. Run `loom infer trees`.");
  expect(contentOf(early)).toEqual(contentOf(dataset));
});

test("a sample that is under way is not seen", async () => {
  const { folder, open } = await stored();
  mkdirSync(join(folder, "samples/sample.2"));
  writeFileSync(join(folder, "samples/sample.2/infer_log.pbs"), "");
  expect(open().sampleNumbers).toEqual([0, 1]);
});

test("a store of a newer format is neither read nor written", async () => {
  const { store, folder, open } = await stored();
  writeFileSync(join(folder, "ingest/version.txt"), "loom-crosscat store 4\n");
  const refusal = /store format 4.*Upgrade/;
  expect(open).toThrow(refusal);
  await expect(ingest({ name: "trees", store })).rejects.toThrow(refusal);
  await expect(transform({ name: "trees", store, rows: orchard() })).rejects.toThrow(refusal);
});

test("a damaged file is named, with the command that rebuilds it", async () => {
  const { store, folder, open } = await stored();
  const whole = snapshot(folder);
  const commands = {
    "ingest/rows.pbs.gz": "ingest",
    "ingest/tares.pbs.gz": "ingest",
    "ingest/rowids.csv.gz": "ingest",
    "ingest/manifest.json": "ingest",
    "ingest/transforms.json.gz": "transform",
    "ingest/rows_csv/rows.csv.gz": "transform",
    "samples/sample.1/model.pb.gz": "infer",
    "samples/sample.1/assign.pbs.gz": "infer",
    "samples/sample.1/groups/mixture.0.pbs.gz": "infer",
  };
  for (const [file, command] of Object.entries(commands)) {
    const path = join(folder, file);
    const bytes = readFileSync(path);
    for (const damaged of [
      bytes.subarray(0, -9),
      Buffer.alloc(0),
      gzipSync("no such content"),
      undefined,
    ]) {
      if (damaged) writeFileSync(path, damaged);
      else rmSync(path);
      const read = () => [contentOf(open()), open().tares()];
      expect(read, file).toThrow(new RegExp(`${file}: .*\`loom ${command} trees`));
    }
    if (command === "ingest") await ingest({ name: "trees", store });
    else writeFileSync(path, bytes);
    expect(snapshot(folder)).toEqual(whole);
  }
});

test("edits are stored as they are made in memory, and ingest can rebuild them", async () => {
  const { store, folder, open } = await stored();
  const edits = [
    { op: "removeRows", ids: ["t3"] },
    { op: "appendRows", rows: [{ id: "t3", fruit: "Fig" }] },
  ] as const;
  await edit("trees", edits, { store });
  expect(contentOf(open())).toEqual(contentOf(await editDataset(dataset, edits)));
  const edited = snapshot(folder);
  rmSync(join(folder, "ingest/rows.pbs.gz"));
  await ingest({ name: "trees", store });
  expect(snapshot(folder)).toEqual(edited);
  await expect(saveDataset(dataset, "trees", { store })).rejects.toThrow(/edited once/);
  await saveDataset(await editDataset(open(), { op: "removeRows", ids: ["t0"] }), "trees", {
    store,
  });
  expect(open().rowCount).toBe(15);
});

test("edits survive a new fit", async () => {
  const { store, open } = await stored();
  await edit("trees", { op: "appendRows", rows: [{ id: "new", fruit: "Fig" }] }, { store });
  await infer("trees", { store, samples: 1, passes: 1, seed: 5, threads: 1 });
  const refitted = open();
  expect([refitted.ids().at(-1), refitted.lineage().edits.length]).toEqual(["new", 1]);
  expectStatisticsToFollow(refitted);
});

test("transform keeps edits, or refuses, unless it is told to discard them", async () => {
  const options = csv(SALES);
  const { folder } = await transform(options);
  await edit("sales", { op: "removeRows", ids: [10] }, { store: options.store });
  await transform(options);
  await expect(transform({ ...options, missing: ["-1"] })).rejects.toThrow(
    /edited once.*--discard-edits/,
  );
  expect(openRows(folder).ids()).toEqual(["20", "30"]);
  await transform({ ...options, discardEdits: true });
  expect(openRows(folder).ids()).toEqual(["10", "20", "30"]);
});

test.each([
  ["shop/sales.csv.gz", "sales"],
  ["shop/GLB.Ts+dSST.csv", "GLB.Ts+dSST"],
  ["shop/rows.csv", "shop"],
  ["shop/data.parquet", "shop"],
  ["shop/parts/*.csv", "parts"],
  ["shop/rows/**/*.csv", "shop"],
])("%s makes the dataset %s", (path, name) => expect(defaultDatasetName(path)).toBe(name));
