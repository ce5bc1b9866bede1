import { cpSync, existsSync, mkdtempSync, rmSync, truncateSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, it, vi } from "vitest";
import { planBoost } from "../../src/boost/effort.js";
import { boostProblemOf, BoostSteps } from "../../src/boost/steps.js";
import { log } from "../../src/common/log.js";
import { boost, edit, fit, infer, type Model, query, stream } from "../../src/index.js";
import { runBoost } from "../../src/runner/boosting/run-boost.js";
import { openDataset } from "../../src/runner/stored/open.js";
import { boostStageOf } from "../../src/tasks/boost-in-memory.js";
import { copyDataset } from "../../src/tasks/copy.js";
import { rowsOf } from "../boost/table.js";
import { scratch, snapshot } from "../store/scratch.js";

const ROWS = rowsOf(150, 1).map(({ a, kind, y }) => ({ a, kind, y }));
const QUICK = { samples: 1, passes: 2, threads: 1 };
const BRIEF = { time: 0.09 };
const template = mkdtempSync(join(tmpdir(), "loom-boost-"));

beforeAll(async () => {
  await fit(ROWS, { ...QUICK, name: "m", store: template, boost: false });
  await boost("m", { ...BRIEF, store: template });
});
afterAll(() => rmSync(template, { recursive: true, force: true }));

function newStore(): string {
  const store = scratch();
  cpSync(template, store, { recursive: true });
  return store;
}

const filesIn = (store: string) => snapshot(join(store, "m/boosters"));

/** Whether the boosters change a prediction, and whether it warns that they are stale. */
function stateOf(model: Model): { isUsed: boolean; isStale: boolean } {
  const warnings: string[] = [];
  const [boosted, alone] = [false, true].map((mixtureOnly) => {
    const options = { given: { a: 0.5, kind: "p" }, estimate: "mean", mixtureOnly } as const;
    return model.predict("y", { ...options, onWarning: (message) => warnings.push(message) }).value;
  });
  return {
    isUsed: boosted !== alone,
    isStale: warnings.some((each) => /changed since the boosters/.test(each)),
  };
}

const [USED, STALE, NONE] = [
  { isUsed: true, isStale: false },
  { isUsed: false, isStale: true },
  { isUsed: false, isStale: false },
];

it("keeps what is up to date, and refits for more effort or another seed", async () => {
  const store = newStore();
  expect(stateOf(await query("m", { store }))).toEqual(USED);
  expect(await boost("m", { ...BRIEF, store })).toMatchObject({
    fitted: [],
    boosted: expect.arrayContaining(["y"]),
  });
  expect((await boost("m", { time: 0.04, target: "y", store })).fitted).toEqual(["y"]);
  expect((await boost("m", { ...BRIEF, store })).fitted).toEqual([]);
  expect((await boost("m", { ...BRIEF, seed: 1, store })).fitted).toEqual(["a", "kind", "y"]);
});

it("resumes after an interruption, to the same files", async () => {
  const store = newStore();
  rmSync(join(store, "m/boosters"), { recursive: true });
  expect(stateOf(await query("m", { store }))).toEqual(NONE);
  const controller = new AbortController();
  const onProgress = ({ detail }: { detail?: string }) =>
    detail === "1 of 3 columns" && controller.abort(new Error("Stop"));
  await expect(
    boost("m", { ...BRIEF, store, onProgress, signal: controller.signal }),
  ).rejects.toThrow("Stop");
  expect((await boost("m", { ...BRIEF, store })).fitted).toEqual(["kind", "y"]);
  expect(filesIn(store)).toEqual(filesIn(template));
});

it("gives the same boosters on threads", async () => {
  const dataset = openDataset("m", { store: template });
  // So much work makes threads worth starting, though the trees stop long before it is spent.
  const plan = planBoost(3e10, 0, { columns: 3, features: 3, rows: 150, samples: 1 });
  if (!plan) throw new Error("There should be a plan.");
  const boosters: unknown[] = [];
  await runBoost(dataset, [1, 2], plan, {
    threads: 2,
    onFinished: (column, { booster }) => (boosters[column] = booster?.()),
  });
  const steps = new BoostSteps(boostProblemOf(dataset, plan));
  for (const column of [1, 2])
    expect(boosters[column]).toEqual(steps.fit(column, steps.score([column], 0, plan.scoredRows)));
});

it.each<[string, (store: string) => Promise<unknown>]>([
  ["an edit", (store) => edit("m", { op: "removeRows", ids: ["0"] }, { store })],
  ["more inference", (store) => infer("m", { ...QUICK, more: true, store })],
  ["a stream", (store) => stream(ROWS.slice(0, 5), { dataset: "m", save: "m", store })],
])("sets them aside after %s, and says so until they are renewed", async (_, change) => {
  const store = newStore();
  await change(store);
  expect(stateOf(await query("m", { store }))).toEqual(STALE);
  await boost("m", { time: 0.03, target: "y", store });
  expect(stateOf(await query("m", { store }))).toEqual(USED);
  expect(Object.keys(filesIn(store))).toEqual(["column.2.bin.gz", "manifest.json"]);
});

it("carries them through an edit in memory, a save and a copy", async () => {
  const store = newStore();
  const model = await query("m", { store });
  await model.edit({ op: "removeRows", ids: ["0"] });
  expect(stateOf(model)).toEqual(STALE);
  await model.save("stale");
  expect(stateOf(await query("stale", { store }))).toEqual(STALE);
  await model.boost({ time: 0.03, target: "y" });
  await model.save("renewed");
  await copyDataset(join(store, "renewed"), join(store, "stale"));
  expect(stateOf(await query("stale", { store }))).toEqual(USED);
});

it("names a damaged file and its remedy, which works", async () => {
  const store = newStore();
  truncateSync(join(store, "m/boosters/column.2.bin.gz"), 100);
  const model = await query("m", { store });
  expect(() => stateOf(model)).toThrow(/column\.2\.bin\.gz.*loom boost m/);
  expect((await boost("m", { ...BRIEF, store })).fitted).toEqual(["y"]);
  expect(filesIn(store)).toEqual(filesIn(template));
});

it("is part of a fit, unless that is told otherwise, and goes with the rows", async () => {
  const store = newStore();
  const options = { ...QUICK, passes: 40, target: "y" };
  expect(stateOf(await fit(ROWS, options))).toEqual(USED);
  await fit(ROWS.slice(1), { ...options, target: undefined, independent: true, name: "m", store });
  expect(existsSync(join(store, "m/boosters"))).toBe(false);
});

it("takes a timeout beside passes for a limit, and alone for the time to spend", () => {
  const dataset = openDataset("m", { store: template });
  const workOf = (config: object): number => boostStageOf(config, {})?.work(dataset) ?? NaN;
  expect(workOf({ passes: 2, timeout: 3600 })).toBe(workOf({ passes: 2 }));
  expect(workOf({ passes: 100, timeout: 0.01 })).toBe(workOf({ time: 0.01 }));
  expect(workOf({ timeout: 3600 })).toBe(workOf({ time: 3600 }));
});

it("says why it has done nothing", async () => {
  const small = await fit(ROWS.slice(0, 20), QUICK);
  const info = vi.spyOn(log, "info").mockImplementation(() => {});
  await small.boost();
  await boost("m", { time: 0.001, store: newStore() });
  expect(info.mock.calls.join()).toMatch(/at least 60 rows.*So little effort/);
  info.mockRestore();
});

it("refuses a target that it cannot boost", async () => {
  await expect(fit(ROWS, { target: "kinds" })).rejects.toThrow(
    'There is no column "kinds". Did you mean',
  );
  await expect(fit(ROWS, { target: "y", boost: false })).rejects.toThrow(
    "A target is for boosting",
  );
  await expect(boost("m", { time: "soon", store: template })).rejects.toThrow(
    "time must be a duration",
  );
});

it("bounds the rows and the inputs of a long or a wide table", () => {
  const long = planBoost(3e10, 0, { columns: 10, features: 10, rows: 1e8, samples: 8 });
  const wide = planBoost(3e10, 0, { columns: 500, features: 500, rows: 1e5, samples: 8 });
  expect(long?.rowCount).toBeLessThan(1e5);
  expect(wide).toMatchObject({ rowCount: 1500, mostInputs: 20 });
  expect(
    planBoost(3e10, 0, { columns: 5000, features: 5000, rows: 1e5, samples: 8 }),
  ).toBeUndefined();
});
