import { join } from "node:path";
import { expect, it } from "vitest";
import { readMessage } from "../../src/store/input.js";
import { edit } from "../../src/tasks/edit/edit.js";
import { saveDataset } from "../../src/tasks/save.js";
import { buildTiny } from "../preql/tiny.js";
import { folder as store } from "../table/files.js";

it("gives saved and created datasets the configs that the original's server reads", async () => {
  await saveDataset((await buildTiny()).dataset, "saved", { store });
  await edit("created", [], { store, create: true, samples: 1, schema: { x: "real" } });
  for (const name of ["saved", "created"]) {
    const config = (path: string) => readMessage("Config", join(store, name, path, "config.pb.gz"));
    expect(config("query").query).toEqual({ parallel: true });
    expect(config("samples/sample.0").kernels.cat.emptyGroupCount).toBe(1);
  }
});
