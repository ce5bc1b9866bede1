import { spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it } from "vitest";
import { progressOf } from "../../src/server/progress.js";
import { saveDataset } from "../../src/tasks/save.js";
import { buildBirds } from "../plot/birds.js";

const store = mkdtempSync(join(tmpdir(), "loom-progress-"));
const samples = () => progressOf(join(store, "birds")).samples;
const states = () => samples().map(({ state, inUse }) => `${state}, ${inUse}`);
const continued = (passes: string) =>
  spawn(
    process.execPath,
    ["dist/loom.js", "infer", "birds", "--more", "--threads", "1", "--passes", passes],
    {
      env: { ...process.env, LOOM_STORE: store },
      stdio: "ignore",
    },
  );

beforeAll(async () => saveDataset((await buildBirds()).dataset, "birds", { store }));
afterAll(() => rmSync(store, { recursive: true, force: true }));

it.each(["SIGKILL", "SIGINT"] as const)("follows a continued run that meets %s", async (signal) => {
  const run = continued("10000000");
  const ended = once(run, "exit");
  try {
    await expect
      .poll(states, { timeout: 100_000 })
      .toEqual(["running, earlier fit", "waiting, earlier fit"]);
  } finally {
    run.kill(signal);
    await ended;
  }
  expect(states()).toEqual(["stopped, earlier fit", "stopped, earlier fit"]);
  expect(samples().map(({ progress }) => progress < 0.5)).toEqual([true, true]);
});

it("tells what a continued run has gained", async () => {
  await once(continued("40"), "exit");
  expect(states()).toEqual(["finished, this fit", "finished, this fit"]);
  expect(samples().map(({ gain }) => Number.isFinite(gain))).toEqual([true, true]);
});
