import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { afterEach, beforeAll, describe, expect, it, vi } from "vitest";
import { log } from "../../../src/common/log.js";
import {
  edit,
  fit,
  infer,
  stream,
  type StreamedRow,
  type StreamOptions,
} from "../../../src/index.js";
import { Random } from "../../../src/model/random.js";
import { openDataset } from "../../../src/runner/stored/open.js";
import { encodeFrame, splitFrames } from "../../../src/store/framing.js";
import { readMessages } from "../../../src/store/input.js";
import { decodeMessage } from "../../../src/store/wire.js";
import { MOST_NEW_LEVELS } from "../../../src/tasks/stream/learn/cell-reader.js";
import type { StreamInput } from "../../../src/tasks/stream/options.js";
import { expectStatisticsToFollow } from "../../dataset/edit/recount.js";
import { hashes, NAME, ROWS, start, until, useStores } from "../infer/fixture.js";

const newStore = useStores();
const QUICK = { passes: 5, samples: 2, threads: 1 };
const SCHEMA = {
  id: "id",
  x: "real",
  y: "real",
  shape: "categorical",
  tag: "unbounded_categorical",
};
const warn = vi.spyOn(log, "warn").mockImplementation(() => {});
const warnings = () => warn.mock.calls.map(([message]) => message).join("\n");
let store: string;

/** Three clusters that lie far apart, with gaps. */
function clusters(count: number, prefix: string) {
  const random = new Random(count);
  return Array.from({ length: count }, (_, row) => {
    const cluster = random.below(3);
    const x = 1000 + 50 * cluster + random.normal();
    const y = row % 7 === 6 ? null : x / 100 + random.normal() / 500;
    return { id: `${prefix}${row}`, x, y, shape: "abc"[cluster], tag: `t${cluster}` };
  });
}

async function* oneByOne(records: object[]) {
  yield* records;
}

async function run(rows: StreamInput, options: StreamOptions) {
  const placed: StreamedRow[] = [];
  const result = await stream(rows, { store, ...options, onRow: (row) => placed.push(row) });
  return { ...result, placed, groups: placed.map(({ groups }) => groups.join()) };
}

/** Labels numbered by first appearance, so that equal partitions are equal lists. */
const partitionOf = (labels: unknown[]) => labels.map((label) => labels.indexOf(label));

function savedGroups(name: string, from: number, to?: number): string[] {
  const dataset = openDataset(name, { store });
  const { groupIds } = dataset.assignments(0);
  expectStatisticsToFollow(dataset);
  return dataset
    .ids()
    .map((_, row) =>
      groupIds
        .map((ids) => ids[row])
        .sort()
        .join(),
    )
    .slice(from, to);
}

/** The share of rows whose cluster is the commonest in their group. */
function purity(rows: { shape: string }[], groups: string[]): number {
  const sizeOf = (group: string, shape: string) =>
    rows.filter((row, at) => groups[at] === group && row.shape === shape).length;
  const best = [...new Set(groups)].map((group) =>
    Math.max(...[..."abc"].map((s) => sizeOf(group, s))),
  );
  return best.reduce((a, b) => a + b) / rows.length;
}

beforeAll(async () => {
  await infer(NAME, { ...QUICK, store: (store = newStore()) });
  await fit(clusters(150, "old"), {
    ...QUICK,
    name: "three",
    schema: SCHEMA,
    kinds: "flat",
    store,
  });
});
afterEach(() => void warn.mockClear());

describe("on top of a dataset", () => {
  it("puts rows in the sample's own groups, and leaves the store alone", async () => {
    const before = hashes(store);
    await run(ROWS, { dataset: NAME });
    expect(hashes(store)).toEqual(before);
    const rows = clusters(200, "new");
    const { groups, placed } = await run(rows, { dataset: "three" });
    expect(placed.map(({ id }) => id)).toEqual(rows.map(({ id }) => id));
    const together = [...savedGroups("three", 0), ...groups];
    expect(purity([...clusters(150, "old"), ...rows], together)).toBeGreaterThan(0.98);
    expect(new Set(together).size).toBeLessThan(10);
  });

  it("gives the same groups however the rows are batched", async () => {
    const rows = clusters(2200, "new").map((row, at) =>
      at % 500 === 9 ? { ...row, tag: `new${at}` } : row,
    );
    const whole = await run(rows, { dataset: "three" });
    expect((await run(oneByOne(rows), { dataset: "three" })).groups).toEqual(whole.groups);
  });

  it("learns a new category, so that its rows find each other", async () => {
    const rows = Array.from({ length: 60 }, (_, id) => ({ id, shape: "star", tag: "novel" }));
    const { groups, leftOut } = await run(rows, { dataset: "three" });
    expect(leftOut).toBe(0);
    const earlier = new Set(savedGroups("three", 0));
    expect(groups.slice(30).filter((group) => !earlier.has(group)).length).toBeGreaterThan(25);
  });

  it("is not thrown off by a number that is out of all proportion", async () => {
    const rows = clusters(100, "new");
    const { groups, leftOut } = await run([{ id: "far", x: 1e300, y: 1e11 }, ...rows], {
      dataset: "three",
    });
    expect(leftOut).toBeGreaterThan(0);
    expect(purity(rows, groups.slice(1))).toBeGreaterThan(0.98);
  });

  it("adds a bounded number of levels", async () => {
    const rows = Array.from({ length: MOST_NEW_LEVELS + 5 }, (_, id) => ({ id, tag: `n${id}` }));
    expect(await run(rows, { dataset: "three" })).toMatchObject({
      rowCount: rows.length,
      leftOut: 5,
    });
  });

  it("reports bad cells and lines, and saves every row in the group that it was given", async () => {
    const file = join(store, "messy.csv");
    const lines = ["old1,1000,10,a,t0", "b,oops,10.5,b,t1", "c,1,2,3,4,5,6", "d,1100,11,star,t9"];
    writeFileSync(file, ["id,x,y,shape,tag", ...lines].join("\n"));
    const { groups, leftOut } = await run(file, { dataset: "three", save: "messy" });
    expect(leftOut).toBe(2);
    expect(warnings()).toMatch(/line 4 has 7 cells[^]*line 3: Column "x": "oops" is not a number/);
    const saved = openDataset("messy", { store });
    expect([...saved.cellRows()].slice(150).map((cells) => cells.join())).toEqual([
      "old1#2,1000,10,a,t0",
      "b,,10.5,b,t1",
      "#2,,,,",
      "d,1100,11,star,t9",
    ]);
    expect(saved.samples).toHaveLength(2);
    const printed = [...savedGroups("three", 0), ...groups];
    expect(partitionOf(savedGroups("messy", 0))).toEqual(partitionOf(printed));
  });

  it("counts a row by its weight", async () => {
    const weighted = (count: number, prefix: string) =>
      clusters(count, prefix).map((row, at) => ({ ...row, w: at % 3 }));
    await fit(weighted(60, "old"), { ...QUICK, name: "w", weight: "w", kinds: "flat", store });
    await run(weighted(30, "new"), { dataset: "w", save: "w" });
    const saved = openDataset("w", { store });
    expectStatisticsToFollow(saved);
    expect(saved.samples[0].kinds[0].groupSizes.reduce((a, b) => a + b)).toBe(90);
  });

  it("saves what came before a failure, and keeps other writers out meanwhile", async () => {
    async function* failing() {
      yield* ROWS.slice(0, 3);
      await expect(edit("cut", [], { store, create: true })).rejects.toThrow(/stream/);
      throw new Error("The sensor broke.");
    }
    await expect(run(failing(), { dataset: NAME, save: "cut" })).rejects.toThrow("sensor");
    expect(openDataset("cut", { store }).rowCount).toBe(ROWS.length + 3);
  });

  it.each<[StreamOptions, string]>([
    [{}, "name the dataset"],
    [{ dataset: NAME, schema: SCHEMA }, "not both"],
    [{ dataset: NAME, sample: 7 }, "no sample 7"],
    [{ dataset: NAME, save: "three" }, "already a dataset three"],
    [{ dataset: "three" }, "none of the dataset's columns"],
    [{ warmUp: 0 }, "--warm-up must be"],
  ])("refuses %j", (options, message) => expect(run(ROWS, options)).rejects.toThrow(message));
});

describe("from nothing", () => {
  it("answers each row before it asks for the next, and finds the clusters", async () => {
    const rows = clusters(120, "");
    const groups: string[] = [];
    async function* waiting() {
      for (const [at, row] of rows.entries()) {
        expect(groups).toHaveLength(at);
        yield at === 0 ? { id: row.id } : at === 2 ? { ...row, x: "oops" } : row;
      }
    }
    const onRow = (row: StreamedRow) => groups.push(row.groups.join());
    const { leftOut } = await stream(waiting(), { schema: SCHEMA, save: "cold", store, onRow });
    expect(leftOut).toBe(1);
    expect(purity(rows.slice(20), groups.slice(20))).toBeGreaterThan(0.95);
    expect(new Set(groups.slice(20)).size).toBeLessThan(10);
    expect(partitionOf(savedGroups("cold", 0))).toEqual(partitionOf(groups));
  });

  it.each([30, 100])(
    "guesses types from a warm-up of %i rows, or of all there are",
    async (warmUp) => {
      const rows = clusters(70, "r");
      const { groups } = await run(rows, { warmUp });
      expect(groups).toHaveLength(70);
      expect(purity(rows, groups)).toBeGreaterThan(0.95);
    },
  );
});

it.each([
  ['"1,100"', '"2,5"', '--decimal ","'],
  ["01/03/2020", "22/03/2020", "--date-order dmy"],
])("refuses to go on when %s turns out to have been misread", async (early, late, flag) => {
  const cells = Array.from({ length: 60 }, (_, row) =>
    (row < 40 ? early : late).replace(/0(?=\W*$)/, `${row % 7}`),
  );
  const path = join(store, "late.csv");
  writeFileSync(path, `x,y\n${cells.map((cell, row) => `${cell},${row}\n`).join("")}`);
  await expect(stream(path, { warmUp: 20 })).rejects.toThrow(
    `column "x". Stream them again with ${flag}.`,
  );
});

describe("in a pipe", () => {
  it.each(["SIGINT", "SIGTERM", "SIGHUP"] as const)(
    "prints each row before the next comes, and saves on %s",
    async (signal) => {
      const { child, output, status } = start(store, ["stream", "three", "--save", signal]);
      const lines = ["id,x,shape", "=a,1000,a", "b,1,2,3,4", "Total,,"];
      for (const [count, line] of lines.entries()) {
        child.stdin!.write(`${line}\n`);
        await until(() => output.stdout.split("\n").length === count + 2);
      }
      child.kill(signal);
      expect(await status, output.stderr).toBe(0);
      expect(output.stdout).toMatch(/^id,kind.0\n'=a,\d+\n,\d+\nTotal,\d+\n$/);
      expect(openDataset(signal, { store }).rowCount).toBe(153);
    },
  );

  it("gets past a quote that is never closed", async () => {
    const { child, output, status } = start(store, ["stream", "three"]);
    child.stdin!.write(`id,shape\n"two\nlines",a\nopen,"b\n${"c,c\n".repeat(120)}`);
    await until(() => output.stdout.split("\n").length === 125);
    child.stdin!.end('last,"a\n');
    expect(await status).toBe(0);
    expect(output.stdout).toMatch(/^id,kind.0\n"two\nlines",\d+\n,\d+\n(c,\d+\n){120},\d+\n$/);
    expect(output.stderr).toMatch(/line 4: a quote is opened[^]*line 125: a quote/);
  });

  it("answers Row messages with Assignments, as it would their cells", async () => {
    const rows = [...readMessages("Row", join(store, NAME, "ingest/diffs.pbs.gz"))];
    const frames = rows.map((row) => encodeFrame("Row", { ...row, id: row.id + ROWS.length }));
    const out = join(store, "out.pbs");
    const words = ["stream", NAME, "--input-format", "pbs", "--format", "pbs"];
    const { child, status } = start(store, words, { setup: `exec >${out}` });
    child.stdin!.write(frames[0]);
    await until(() => readFileSync(out, { flag: "a+" }).length > 0);
    child.stdin!.end(Buffer.concat(frames.slice(1)));
    expect(await status).toBe(0);
    const answers = Array.from(splitFrames([readFileSync(out)]), (bytes) =>
      decodeMessage("Assignment", bytes),
    );
    const { placed } = await run(ROWS, { dataset: NAME });
    expect(answers.map(({ rowid, groupids }) => ({ id: String(rowid), groups: groupids }))).toEqual(
      placed,
    );
  });

  it("answers a Row with bad contents as an empty one, and ends at bytes that are no Row", async () => {
    const [row] = readMessages("Row", join(store, NAME, "ingest/diffs.pbs.gz"));
    const path = join(store, "bad-rows.pbs");
    const frames = [
      encodeFrame("Row", { ...row, id: 7, weight: -1 }),
      encodeFrame("Row", { ...row, id: 8, diff: { ...row.diff, tares: [5] } }),
      encodeFrame("Row", { ...row, id: 9 }),
    ];
    writeFileSync(path, Buffer.concat(frames));
    const { placed, leftOut } = await run(path, { dataset: NAME });
    expect(placed.map(({ id }) => id)).toEqual(["7", "8", "9"]);
    expect(leftOut).toBe(2);
    expect(warnings()).toContain("message 1: -1 is not a weight. The row is taken as empty.");
    expect(warnings()).toContain("message 2: a row names the tares [5]");

    writeFileSync(path, Buffer.concat([frames[2], Buffer.of(2, 0, 0, 0, 0x12, 0x7f)]));
    await expect(run(path, { dataset: NAME })).rejects.toThrow("message 2 is not a Row.");
  });

  it("refuses a Row whose id it could only answer rounded", async () => {
    const [row] = readMessages("Row", join(store, NAME, "ingest/diffs.pbs.gz"));
    const path = join(store, "huge-id.pbs");
    writeFileSync(path, encodeFrame("Row", { ...row, id: 2 ** 60 }));
    await expect(run(path, { dataset: NAME, inputFormat: "pbs" })).rejects.toThrow(
      "message 1: a row's id must be below 2^53",
    );
  });
});
