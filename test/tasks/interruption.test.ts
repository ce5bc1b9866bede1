// Whatever stops transform, ingest or edit, the store holds the old state or the new one.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, test, vi } from "vitest";
import { LoomError } from "../../src/common/errors.js";
import { packageFile } from "../../src/common/node/package-file.js";
import type { Dataset } from "../../src/dataset/dataset.js";
import { Random } from "../../src/model/random.js";
import { DatasetView } from "../../src/store/view.js";
import { withWriter } from "../../src/store/writer.js";
import { edit } from "../../src/tasks/edit/edit.js";
import { ingest } from "../../src/tasks/ingest/ingest.js";
import { transform } from "../../src/tasks/ingest/transform.js";
import { saveDataset } from "../../src/tasks/save.js";
import { fitted, orchard, SCHEMA } from "../dataset/orchard.js";
import { scratch, snapshot } from "../store/scratch.js";

const disk = vi.hoisted(() => ({ before: undefined as ((call: string) => void) | undefined }));

vi.mock("node:fs", async (original) => {
  const fs = await original<Record<string, (...args: unknown[]) => unknown>>();
  const watched = ["writeSync", "renameSync", "rmSync"].map((call) => [
    call,
    (...args: unknown[]) => (disk.before?.(call), fs[call](...args)),
  ]);
  return { ...fs, ...Object.fromEntries(watched), fsyncSync() {} };
});

let dataset: Dataset;
beforeAll(async () => void (dataset = await fitted(orchard(), SCHEMA, 1)));

const TASKS = {
  transform: {
    words: ["transform", "trees", "schema.json", "rows.json"],
    run: (store: string) =>
      transform({
        name: "trees",
        store,
        schema: join(store, "schema.json"),
        rows: join(store, "rows.json"),
      }),
  },
  ingest: { words: ["ingest", "trees"], run: (store: string) => ingest({ name: "trees", store }) },
  edit: {
    words: ["edit", "trees", "--remove-row", "t1"],
    run: (store: string) => edit("trees", { op: "removeRows", ids: ["t1"] }, { store }),
  },
};

describe.each(Object.entries(TASKS))("%s", (_, { words, run }) => {
  /** The dataset before and after the task, and fresh stores to try it in. */
  async function prepare() {
    const template = scratch();
    await saveDataset(dataset, "trees", { store: template });
    rmSync(join(template, "trees/ingest/diffs.pbs.gz"));
    writeFileSync(join(template, "schema.json"), JSON.stringify(SCHEMA));
    writeFileSync(join(template, "rows.json"), JSON.stringify(orchard(20)));
    const copy = (from = template) => {
      const store = scratch();
      cpSync(from, store, { recursive: true });
      return store;
    };
    // A fit that is set aside is a dataset of its own.
    const filesOf = (store: string) => snapshot(join(store, "trees"), /^\.replaced\//);
    const done = copy();
    await run(done);
    const states = [template, done].map(filesOf);
    const paths = [...new Set(states.flatMap(Object.keys))].sort();
    const stateOf = (files: object) =>
      ["old", "new"][
        states.findIndex((state) => JSON.stringify(state) === JSON.stringify(files))
      ] ?? "mixed";

    const seenByReader = (store: string) => {
      const view = new DatasetView(join(store, "trees"));
      const present = paths.filter((path) => view.has(path));
      return stateOf(
        Object.fromEntries(
          present.map((path) => [path, readFileSync(view.locate(path), "base64")]),
        ),
      );
    };
    const leftByNextWriter = async (store: string) => {
      await withWriter(join(store, "trees"), { command: "infer" }, () => undefined);
      return stateOf(filesOf(store));
    };
    return {
      copy,
      seenByReader,
      leftByNextWriter,
      onDisk: (store: string) => stateOf(filesOf(store)),
    };
  }

  test("goes from old to new at one step, and the next writer agrees with readers", async () => {
    const { copy, seenByReader, leftByNextWriter } = await prepare();
    const store = copy();
    const seen: string[] = [];
    const remains: [store: string, state: string][] = [];
    const look = (call: string) => {
      if (call === "writeSync") return;
      disk.before = undefined;
      const state = seenByReader(store);
      if (seen.push(state) === 5 || existsSync(join(store, "trees/.commits/all")))
        remains.push([copy(store), state]);
      disk.before = look;
    };
    disk.before = look;
    await run(store).finally(() => (disk.before = undefined));
    expect(seen.join(" ")).toMatch(/^(old )+(new ?)+$/);
    expect(remains.length).toBeGreaterThan(3);
    for (const [copied, state] of remains) expect(await leftByNextWriter(copied)).toBe(state);
  });

  test("leaves the old state and no litter when the disk fills up, at any write", async () => {
    const { copy, onDisk } = await prepare();
    const store = copy();
    let refusals = 0;
    for (let room = 0; onDisk(store) === "old"; room++) {
      let writes = 0;
      disk.before = (call) => {
        if (call !== "writeSync" || writes++ < room) return;
        throw Object.assign(new Error("no space"), { code: "ENOSPC", syscall: "write" });
      };
      const error = await run(store).then(
        () => undefined,
        (reason) => reason,
      );
      disk.before = undefined;
      if (error === undefined) break;
      expect(error).toBeInstanceOf(LoomError);
      expect(error.message).toMatch(/^Cannot write .*the disk is full/);
      refusals++;
    }
    expect([refusals > 10, onDisk(store)]).toEqual([true, "new"]);
  });

  test("can be killed at a random moment", async () => {
    const { copy, seenByReader, leftByNextWriter } = await prepare();
    const random = new Random(words.length);
    for (let trial = 0; trial < 2; trial++) {
      const store = copy();
      const options = {
        cwd: store,
        env: { ...process.env, LOOM_STORE: store },
        stdio: "ignore",
      } as const;
      const child = spawn(process.execPath, [packageFile("dist/loom.js"), ...words], options);
      const ended = once(child, "exit");
      while (child.exitCode === null && !existsSync(join(store, "trees/.staging"))) await sleep(2);
      await sleep(random.below(60));
      child.kill("SIGKILL");
      expect([null, 0]).toContain((await ended)[0]);
      const state = seenByReader(store);
      expect(["old", "new"]).toContain(state);
      expect(await leftByNextWriter(store)).toBe(state);
    }
  });
});
