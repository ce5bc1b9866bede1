import { cpSync, existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, describe, expect, it } from "vitest";
import { infer } from "../../../src/index.js";
import { Random } from "../../../src/model/random.js";
import { finishedSamples } from "../../../src/runner/stored/open.js";
import { openRows } from "../../../src/runner/stored/stored-rows.js";
import { DatasetView } from "../../../src/store/view.js";
import { followLog } from "../../../src/tasks/watch.js";
import { hashes, NAME, samplePath, start, until, useStores } from "./fixture.js";

const newStore = useStores();
const config = { samples: 2, passes: 20, threads: 1, schedule: { checkpoint_period_sec: 0 } };
let reference: string;

function startInfer(store: string, options = {}, more: string[] = []) {
  writeFileSync(join(store, "run.json"), JSON.stringify(config));
  return start(store, ["infer", NAME, "--config", "run.json", ...more], options);
}

const finished = (store: string) =>
  finishedSamples(new DatasetView(join(store, NAME)), openRows(join(store, NAME)).digest);

beforeAll(() =>
  infer(NAME, { config: { ...config, schedule: {} }, store: (reference = newStore()) }),
);

describe("loom infer", () => {
  it("loses nothing to SIGKILL, and shows only whole samples", async () => {
    const store = newStore();
    const random = new Random(7);
    for (const sample of [0, 1]) {
      const { child, status } = startInfer(store);
      await until(
        () => existsSync(samplePath(store, sample, "checkpoint.pb.gz")) || child.exitCode !== null,
      );
      await sleep(random.below(40));
      child.kill("SIGKILL");
      await status;
      for (const number of finished(store)) {
        const model = new DatasetView(join(store, NAME)).locate(
          `samples/sample.${number}/model.pb.gz`,
        );
        expect(readFileSync(model)).toEqual(
          readFileSync(samplePath(reference, number, "model.pb.gz")),
        );
      }
    }
    await infer(NAME, { store });
    expect(hashes(store)).toEqual(hashes(reference));
    expect(readdirSync(join(store, NAME))).toEqual(["ingest", "query", "samples"]);
  });

  it("turns a second writer away, and checkpoints on Ctrl-C, which ends a watch", async () => {
    const store = newStore();
    const words = ["infer", NAME, "--samples", "1", "--passes", "1000000"];
    const { child, status, output } = start(store, words, { env: { LOOM_LOG_FORMAT: "json" } });
    const log = samplePath(store, 0, "infer_log.pbs");
    await until(() => existsSync(log));
    await expect(infer(NAME, { store })).rejects.toThrow("is being written by `loom infer`");
    expect(finished(store)).toEqual([]);
    for await (const messages of followLog(log)) {
      expect(messages[0].finished).toBe(false);
      if (!child.killed) child.kill("SIGINT");
    }
    expect(await status).toBe(130);
    expect(existsSync(samplePath(store, 0, "checkpoint.pb.gz"))).toBe(true);
    const records = output.stderr
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line));
    expect(records[0].progress).toMatchObject({ stage: "infer", detail: "0 of 1 samples" });
    expect(records.at(-1)).toMatchObject({
      level: "error",
      msg: expect.stringContaining("resume"),
    });
  });

  it("keeps the old samples when there is no room for new ones", async () => {
    const store = newStore();
    cpSync(reference, store, { recursive: true });
    const { status, output } = startInfer(store, { setup: "ulimit -f 1" }, ["--passes", "1"]);
    expect(await status).toBe(1);
    expect(output.stderr).toMatch(/loom: Cannot write .*\n$/);
    expect(hashes(store)).toMatchObject(hashes(reference));
    expect(readdirSync(join(store, NAME))).toEqual(["ingest", "query", "samples"]);
  });
});
