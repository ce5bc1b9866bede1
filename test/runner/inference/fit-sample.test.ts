import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "node:v8";
import { describe, expect, it, vi } from "vitest";
import { Random } from "../../../src/model/random.js";
import { fitSample } from "../../../src/runner/inference/fit-sample.js";
import {
  DEFAULT_SCHEDULE,
  DEFAULT_SETTINGS,
  type RunSettings,
} from "../../../src/runner/inference/job.js";
import { openDataset } from "../../../src/runner/stored/open.js";
import { openRows } from "../../../src/runner/stored/stored-rows.js";
import { readMessage, readMessages } from "../../../src/store/input.js";
import { writeMessage } from "../../../src/store/output.js";
import { hashes, NAME, ROWS, samplePath, useStores } from "../../tasks/infer/fixture.js";

const newStore = useStores();
const passes = (extraPasses: number) => ({
  budget: { schedule: { ...DEFAULT_SCHEDULE, extraPasses } },
});
const STREAMED = { ...passes(3), memoryBytes: 5000 };

/** Fits sample 0 in place, stopping when asked for the `stopAt`th time. */
async function fit(
  store: string,
  chosen: Partial<RunSettings>,
  stopAt = Infinity,
): Promise<{ finished: boolean; asked: number }> {
  const dataset = join(store, NAME);
  const recipe = {
    source: openRows(dataset).digest,
    settings: { ...DEFAULT_SETTINGS, ...chosen },
    continuations: [],
  };
  const files = {
    dataset,
    stage: samplePath(store, 0),
    checkpointSeconds: 1e9,
    awaitsOthers: true,
  };
  let asked = 0;
  const monitor = { report() {}, shouldStop: () => ++asked >= stopAt };
  return { ...(await fitSample({ sampleIndex: 0, recipe, files }, monitor)), asked };
}

const results = (store: string) => ({ ...hashes(store), "sample.0/checkpoint.pb.gz": "" });
const logOf = (store: string) => [
  ...readMessages("LogMessage", samplePath(store, 0, "infer_log.pbs")),
];

describe("a sample that is stopped and resumed", () => {
  it.each<[string, Partial<RunSettings>]>([
    ["a work budget", { budget: { work: 4e6 } }],
    ["a schedule", passes(3)],
    ["streamed rows", STREAMED],
  ])("has the bytes of one that never stopped, with %s", async (_, settings) => {
    const [straight, broken] = [newStore(), newStore()];
    const { asked } = await fit(straight, settings);
    const random = new Random(1);
    for (let stop = 0; stop < 3; stop++) {
      expect((await fit(broken, settings, 2 + random.below(asked / 5))).finished).toBe(false);
      expect(existsSync(samplePath(broken, 0, "model.pb.gz"))).toBe(false);
    }
    expect((await fit(broken, settings)).asked).toBeLessThan(asked);
    expect(results(broken)).toEqual(results(straight));
    const rounds = logOf(broken).map(({ args }) => args.iter!);
    expect(rounds).toEqual([...new Set(rounds)].sort((a, b) => a - b));
    expect(logOf(broken).at(-1)!.args.finished).toBe(true);
  });

  it("starts again from a checkpoint that is damaged, or was made with other settings", async () => {
    const [straight, other, damaged] = [newStore(), newStore(), newStore()];
    await fit(straight, passes(1));
    await fit(other, { ...passes(1), seed: 9 }, 3);
    await fit(damaged, passes(1), 3);
    const path = samplePath(damaged, 0, "checkpoint.pb.gz");
    writeFileSync(path, readFileSync(path).subarray(0, 50));
    const stderr = vi.spyOn(process.stderr, "write").mockReturnValue(true);
    for (const store of [other, damaged]) {
      await fit(store, passes(1));
      expect(results(store)).toEqual(results(straight));
    }
    expect(stderr).toHaveBeenCalledExactlyOnceWith(expect.stringContaining("is damaged"));
    stderr.mockRestore();
  });

  it("passes over a checkpoint in the layout of release 0.1.0", async () => {
    const [straight, old] = [newStore(), newStore()];
    await fit(straight, passes(1));
    await fit(old, passes(1), 3);
    const path = samplePath(old, 0, "checkpoint.pb.gz");
    const [version, , ...job] = JSON.parse(readMessage("Checkpoint", path).run);
    const chain = serialize({ course: {}, work: 0 });
    writeMessage("Checkpoint", path, { run: JSON.stringify([version, ...job]), chain });
    await fit(old, passes(1));
    expect(results(old)).toEqual(results(straight));
  });
});

it.each([
  ["beyond its memory", STREAMED, false],
  ["in a single pass", passes(0), true],
  [
    "in a long single pass",
    { budget: { schedule: { ...DEFAULT_SCHEDULE, extraPasses: 0, smallDataSize: 20 } } },
    false,
  ],
])("assigns every row to the group that counts it, %s", async (_, settings, annealsAll) => {
  const store = newStore();
  await fit(store, settings);
  expect(logOf(store).at(-1)!.args.scores!.totalObjectCount === ROWS.length).toBe(annealsAll);
  const dataset = openDataset(NAME, { store });
  const { columns } = dataset.table();
  dataset.samples[0].kinds.forEach(({ groupSizes, components }, kind) => {
    const groupIds = dataset.assignments(0).groupIds[kind];
    const count = (matches: (row: number) => boolean) =>
      Array.from(
        groupSizes,
        (_, group) => groupIds.filter((id, row) => id === group && matches(row)).length,
      );
    expect([...groupSizes]).toEqual(count(() => true));
    expect([...groupSizes]).toEqual([...groupSizes].sort((a, b) => b - a));
    for (const component of components.filter((each) => each.model === "dd")) {
      const { counts, featureId } = component as { counts: Uint32Array; featureId: number };
      expect([...counts.subarray(0, groupSizes.length)]).toEqual(
        count((row) => columns[featureId][row] === 0),
      );
    }
  });
});
