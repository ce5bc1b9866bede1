import { describe, expect, it } from "vitest";
import { DEFAULT_SETTINGS, type RunSettings } from "../../../src/runner/inference/job.js";
import {
  type RunPlan,
  describeLoss,
  planOne,
  planRun,
  type RunRequest,
  type SampleOnDisk,
} from "../../../src/tasks/infer/run-plan.js";

const seeded = (seed: number, more = {}): RunSettings => ({ ...DEFAULT_SETTINGS, seed, ...more });
const slot = (
  index: number,
  settings: RunSettings,
  finished = true,
  source = "rows",
): SampleOnDisk => ({
  index,
  finished,
  recipe: { source, settings, continuations: [] },
});
const request = (given: Partial<RunRequest> = {}): RunRequest => ({
  source: "rows",
  more: false,
  defaultSamples: 3,
  ...given,
});
const brief = ({ jobs, replaces, dropped }: RunPlan) => ({
  seeds: Object.fromEntries(jobs.map((job) => [job.sampleIndex, job.recipe.settings.seed])),
  replaces,
  dropped,
});
const two = [slot(0, seeded(1)), slot(1, seeded(1))];

describe("planRun", () => {
  it.each<[string, SampleOnDisk[], Partial<RunRequest>, object]>([
    ["fits the default number at first", [], {}, { seeds: { 0: 0, 1: 0, 2: 0 } }],
    ["skips what the same settings made", two, { settings: seeded(1) }, { seeds: {} }],
    ["skips when no settings are chosen", two, {}, { seeds: {} }],
    ["adds samples with the settings of the others", two, { samples: 3 }, { seeds: { 2: 1 } }],
    [
      "keeps the old when adding with other settings",
      two,
      { samples: 3, settings: seeded(2) },
      { seeds: { 2: 2 } },
    ],
    ["removes the surplus", two, { samples: 1 }, { seeds: {}, dropped: [1] }],
    [
      "refits for other settings",
      two,
      { samples: 1, settings: seeded(2) },
      { seeds: { 0: 2 }, replaces: true, dropped: [1] },
    ],
    [
      "does not mix classic samples with others",
      two,
      { samples: 3, settings: seeded(1, { independent: true }) },
      { seeds: { 0: 1, 1: 1, 2: 1 }, replaces: true },
    ],
    ["finishes an interrupted run", [two[0], slot(1, seeded(1), false)], {}, { seeds: { 1: 1 } }],
    [
      "finishes an interrupted addition",
      [...two, slot(2, seeded(2), false)],
      { samples: 3, settings: seeded(2) },
      { seeds: { 2: 2 } },
    ],
    [
      "does not take an interrupted run for an addition",
      [two[0], slot(1, seeded(1), false)],
      { samples: 2, settings: seeded(2) },
      { seeds: { 0: 2, 1: 2 }, replaces: true },
    ],
    [
      "keeps samples that an edit has revised",
      [slot(0, seeded(1), true, "before")],
      { settings: seeded(1) },
      { seeds: {} },
    ],
    [
      "keeps samples that came without a config",
      [{ index: 0, finished: true }],
      { samples: 2 },
      { seeds: { 1: 0 } },
    ],
    [
      "forgets the samples of other rows",
      [slot(0, seeded(1), false, "other")],
      {},
      { seeds: { 0: 0, 1: 0, 2: 0 } },
    ],
  ])("%s", (_, slots, given, expected) => {
    expect(brief(planRun(slots, request(given)))).toEqual({
      replaces: false,
      dropped: [],
      ...expected,
    });
  });

  it("continues a classic sample as a classic one", () => {
    const settings = seeded(1, { independent: true });
    const { jobs } = planRun([slot(0, settings)], request({ more: true, settings: seeded(5) }));
    expect(jobs[0].recipe).toEqual({
      source: "rows",
      settings,
      continuations: [seeded(5, { independent: true })],
    });
  });

  it("refuses to continue nothing, or only a part", () => {
    expect(() => planRun([], request({ more: true }))).toThrow("no samples to continue");
    expect(() => planRun(two, request({ more: true, samples: 1 }))).toThrow("infer-one");
  });
});

describe("planOne", () => {
  it("touches its own sample alone", () => {
    expect(brief(planOne(two, request(), 1)).seeds).toEqual({});
    expect(brief(planOne(two, request(), 7))).toEqual({
      seeds: { 7: 1 },
      replaces: false,
      dropped: [],
    });
    expect(brief(planOne(two, request({ settings: seeded(2) }), 0))).toEqual({
      seeds: { 0: 2 },
      replaces: true,
      dropped: [],
    });
  });
});

it("says which finished samples a run discards", () => {
  const loss = (given: Partial<RunRequest>) =>
    describeLoss(two, planRun(two, request(given)), given.more ?? false);
  expect(loss({ samples: 1 })).toMatch(/^Removing 1 finished sample, from number 1 up/);
  expect(loss({ samples: 1, settings: seeded(2) })).toMatch(
    /2 finished samples will be discarded.*fitted 1 afresh/,
  );
  expect([loss({}), loss({ samples: 3 }), loss({ more: true })]).toEqual([
    undefined,
    undefined,
    undefined,
  ]);
});
