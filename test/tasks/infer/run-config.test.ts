import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { LoomError } from "../../../src/common/errors.js";
import { fit } from "../../../src/index.js";
import { parseDuration } from "../../../src/tasks/infer/duration.js";
import { resolveRunConfig } from "../../../src/tasks/infer/run-config.js";
import { ROWS } from "./fixture.js";

const folder = mkdtempSync(join(tmpdir(), "loom-config-"));
afterAll(() => rmSync(folder, { recursive: true }));

function file(text: string): string {
  writeFileSync(join(folder, "run.yaml"), text);
  return join(folder, "run.yaml");
}

describe("Lace's run config", () => {
  const moves = ["rows:blocked", "columns:gibbs", "hyperparameters"];
  const lace = (row: string) =>
    file(
      `n_iters: 4\ntimeout: 60\nsave_path: ~\ntransitions:\n  - ${row}\n  - view_alphas\n  - column_assignment: gibbs\n  - state_alpha\n  - feature_priors\n`,
    );

  it.each(["row_assignment: slice", "!row_assignment slice"])("is read with %s", async (row) => {
    expect(await resolveRunConfig({ config: lace(row) })).toEqual({
      passes: 4,
      timeout: 60,
      moves,
    });
  });

  it("names a transition that there is not", async () => {
    await expect(resolveRunConfig({ config: lace("row_assignment: slize") })).rejects.toThrow(
      /transitions.0.*row_assignment: slice/,
    );
  });

  it("stops at the timeout, with every row placed", async () => {
    const model = await fit(ROWS, { samples: 1, config: { n_iters: 1e12, timeout: 0.05 } });
    expect(model.rowsim()).toHaveLength(ROWS.length);
  });
});

describe("a run config", () => {
  it("reads JSON and YAML alike, and takes the original's keys", async () => {
    const content = {
      seed: 3,
      schedule: { extra_passes: 2, max_reject_iters: 9 },
      kernels: { cat: {} },
    };
    const yaml = "seed: 3\nschedule:\n  extra_passes: 2\n  max_reject_iters: 9\nkernels: {cat: {}}";
    expect(await resolveRunConfig({ config: file(JSON.stringify(content, null, "\t")) })).toEqual(
      content,
    );
    expect(await resolveRunConfig({ config: file(yaml) })).toEqual(content);
  });

  it("gives way to options, whose budget replaces its own", async () => {
    const overridden = await resolveRunConfig({
      config: { seed: 1, time: 5, samples: 2 },
      seed: 0,
      passes: 3,
    });
    expect(overridden).toEqual({ seed: 0, passes: 3, samples: 2 });
    const timed = await resolveRunConfig({
      config: { passes: 3, schedule: { extra_passes: 1 } },
      time: 5,
    });
    expect(await resolveRunConfig({ config: timed })).toEqual({ time: 5, schedule: {} });
  });

  it.each([
    ["sampels: 2", /sampels is not a setting. Did you mean "samples"/],
    ["schedule: {extra_pases: 1}", /schedule.extra_pases .*"extra_passes"/],
    ["samples: 0", /samples must be a whole number from 1/],
    ["seed: 1.5", /seed must be a whole number/],
    ["time: soon", /time must be a duration/],
    ["moves: [rows:slice]", /moves.0 must be one of rows:gibbs/],
    ["moves: []", /must not be empty/],
    ["time: 3s\npasses: 2", /both budgets/],
    ["seed: 1\n  samples: [", /not JSON or YAML.* line \d/],
    ["just words", /must be a mapping/],
    ["[1]", /not a setting|must be a mapping/],
  ])("refuses %j", async (text, message) => {
    const error = await resolveRunConfig({ config: file(text) }).catch((failure) => failure);
    expect(error).toBeInstanceOf(LoomError);
    expect(error.message).toMatch(message);
    expect(error.message).toContain("run.yaml");
  });
});

it("reads durations as people type them", () => {
  const texts = ["30s", "90", "1.5 min", "1h30m", "250ms", "2 hours", "", "5x", "s", "1h30"];
  expect(texts.map(parseDuration)).toEqual([30, 90, 90, 5400, 0.25, 7200, NaN, NaN, NaN, NaN]);
});
