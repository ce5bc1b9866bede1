import { mkdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { openDataset } from "../../src/runner/stored/open.js";
import { copyDataset } from "../../src/tasks/copy.js";
import { edit } from "../../src/tasks/edit/edit.js";
import { saveDataset } from "../../src/tasks/save.js";
import { contentOf, fitted, orchard, SCHEMA } from "../dataset/orchard.js";
import { scratch, snapshot } from "../store/scratch.js";

async function twoDatasets(): Promise<{ store: string; small: string; large: string }> {
  const store = scratch();
  await saveDataset(await fitted(orchard(8), SCHEMA, 1), "small", { store });
  await saveDataset(await fitted(), "large", { store });
  return { store, small: join(store, "small"), large: join(store, "large") };
}

test("a copy has the files of its source, and none of the dataset that it replaces", async () => {
  const { small, large } = await twoDatasets();
  await copyDataset(small, large);
  expect(snapshot(large, /^\.replaced\//)).toEqual(snapshot(small));
});

test("only edits that the source lacks stand in the way of a copy", async () => {
  const { store, small, large } = await twoDatasets();
  await edit("large", { op: "removeRows", ids: ["t0"] }, { store });
  const again = join(store, "again");
  await copyDataset(large, again);
  await edit("again", { op: "removeRows", ids: ["t1"] }, { store });
  await copyDataset(again, large);
  await expect(copyDataset(small, large)).rejects.toThrow("--discard-edits");
  expect(contentOf(openDataset(large))).toEqual(contentOf(openDataset(again)));
  await copyDataset(small, large, { discardEdits: true });
  expect(openDataset(large).rowCount).toBe(8);
});

test("a folder of other files is left alone", async () => {
  const { store, small } = await twoDatasets();
  const project = join(store, "project");
  mkdirSync(join(project, "samples"), { recursive: true });
  writeFileSync(join(project, "samples", "blood.csv"), "precious");
  const before = snapshot(project);
  await expect(copyDataset(small, project)).rejects.toThrow("holds files, but no dataset");
  expect(snapshot(project)).toEqual(before);
});
