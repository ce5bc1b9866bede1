import { cpSync, existsSync, readdirSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, describe, expect, it } from "vitest";
import {
  fit,
  infer,
  inferOne,
  merge,
  type Progress,
  query,
  transform,
} from "../../../src/index.js";
import { openDataset } from "../../../src/runner/stored/open.js";
import { hashes, NAME, ROWS, samplePath, useStores } from "./fixture.js";

const newStore = useStores();
const QUICK = { passes: 2, seed: 1, threads: 1 };
let reference: string;

function fittedStore(): string {
  const store = newStore();
  cpSync(reference, store, { recursive: true });
  return store;
}

beforeAll(() => infer(NAME, { ...QUICK, samples: 2, store: (reference = newStore()) }));

describe("infer", () => {
  it("writes every file of the store layout, and nothing else", () => {
    expect(readdirSync(join(reference, NAME))).toEqual(["ingest", "query", "samples"]);
    expect(readdirSync(samplePath(reference, 1)).join(" ")).toBe(
      "assign.pbs.gz config.pb.gz groups infer_log.pbs init.pb.gz manifest.json model.pb.gz shuffled.pbs.gz",
    );
    expect(hashes(reference)["sample.0/assign.pbs.gz"]).not.toBe(
      hashes(reference)["sample.1/assign.pbs.gz"],
    );
  });

  it("gives the same bytes on two threads, and reports its progress", async () => {
    const store = newStore();
    const seen: Progress[] = [];
    await infer(NAME, {
      ...QUICK,
      samples: 2,
      threads: 2,
      store,
      onProgress: (now) => seen.push(now),
    });
    expect(hashes(store)).toEqual(hashes(reference));
    expect(seen.at(-1)).toEqual({ stage: "infer", fraction: 1, detail: "2 of 2 samples" });
  });

  it("keeps the sample of infer-one, and adds the others", async () => {
    const store = newStore();
    await inferOne(NAME, 0, { ...QUICK, store });
    expect((await infer(NAME, { samples: 2, store })).fitted).toEqual([1]);
    expect(hashes(store)).toEqual(hashes(reference));
    expect((await infer(NAME, { ...QUICK, store })).fitted).toEqual([]);
  });

  it("rebuilds a damaged sample alone", async () => {
    const store = fittedStore();
    truncateSync(samplePath(store, 1, "groups/mixture.0.pbs.gz"), 30);
    await expect(query(NAME, { store })).rejects.toThrow(`loom infer ${NAME}`);
    expect((await infer(NAME, { store })).fitted).toEqual([1]);
    expect(hashes(store)).toEqual(hashes(reference));
  });

  it("shows queries the old samples until a continuation is whole, and resumes it", async () => {
    const [straight, store] = [fittedStore(), fittedStore()];
    const options = { more: true, passes: 3, threads: 1 };
    await infer(NAME, { ...options, store: straight });
    const controller = new AbortController();
    const onProgress = ({ detail }: Progress) =>
      detail === "1 of 2 samples" && controller.abort("enough");
    await expect(
      infer(NAME, { ...options, store, onProgress, signal: controller.signal }),
    ).rejects.toBe("enough");
    expect(existsSync(samplePath(store, 0, "checkpoint.pb.gz"))).toBe(true);
    expect(hashes(store)).toMatchObject(hashes(reference));

    await infer(NAME, { ...options, store });
    expect(hashes(store)).toEqual(hashes(straight));
    expect(hashes(store)["sample.0/assign.pbs.gz"]).not.toBe(
      hashes(reference)["sample.0/assign.pbs.gz"],
    );
  });

  it("moves only the row in focus", async () => {
    const store = fittedStore();
    const others = (home: string) =>
      openDataset(NAME, { store: home })
        .assignments(0)
        .groupIds.map((ids) => Array.from(ids.subarray(1), (id) => ids.indexOf(id, 1)));
    await inferOne(NAME, 0, { focus: { rows: ["0"] }, store });
    expect(others(store)).toEqual(others(reference));
    expect(hashes(store, "1")).toEqual(hashes(reference, "1"));
    await expect(infer(NAME, { focus: { rows: ["x"] }, store })).rejects.toThrow(
      'no row with the id "x"',
    );
    await expect(infer(NAME, { focus: { columns: ["sax"] }, store })).rejects.toThrow('"sex"');
  });

  it("passes the choice of kinds and moves to the chain", async () => {
    const store = newStore();
    await infer(NAME, {
      store,
      samples: 1,
      config: { passes: 2, kinds: "flat", independent: true, moves: ["rows:gibbs"] },
    });
    const { kinds } = openDataset(NAME, { store }).samples[0];
    expect(kinds.map(({ components }) => components.length)).toEqual([4]);
  });
});

describe("fit", () => {
  it("refuses a mistyped option", async () => {
    await expect(fit(ROWS, { sample: 2 } as object)).rejects.toThrow('Did you mean "samples"');
  });

  it("answers as the stored fit does, and writes nothing until it is saved", async () => {
    const store = join(newStore(), "elsewhere");
    const model = await fit(ROWS, { ...QUICK, samples: 2, store });
    expect(existsSync(store)).toBe(false);
    const row = { species: "Gentoo", body_mass_g: 5000 };
    expect(model.logp(row)).toBeCloseTo((await query(NAME, { store: reference })).logp(row), 9);
    await model.save("kept");
    expect(model.name).toBe("kept");
    expect((await query("kept", { store })).logp(row)).toBeCloseTo(model.logp(row), 9);
  });
});

describe("merge", () => {
  it("adds the samples that it lacks, and no copies", async () => {
    const store = newStore();
    expect(await merge(NAME, [samplePath(reference, 1)], { store })).toEqual({
      added: [1],
      sampleCount: 1,
    });
    expect(await merge(NAME, [join(reference, NAME)], { store })).toEqual({
      added: [0],
      sampleCount: 2,
    });
    expect(hashes(store)).toEqual(hashes(reference));
  });

  it("renumbers a sample whose number is taken", async () => {
    const store = newStore();
    cpSync(samplePath(reference, 1), samplePath(store, 0), { recursive: true });
    expect((await merge(NAME, [samplePath(reference, 0)], { store })).added).toEqual([1]);
    expect(openDataset(NAME, { store }).samples).toHaveLength(2);
  });

  it("refuses samples of other rows, and damaged ones, adding none", async () => {
    const [store, damaged] = [newStore(), fittedStore()];
    await transform("other", { x: [1.5, 2.5, 4], y: ["a", "b", "a"] }, { store });
    await expect(merge("other", [join(reference, NAME)], { store })).rejects.toThrow("other rows");
    truncateSync(samplePath(damaged, 1, "assign.pbs.gz"), 30);
    await expect(merge(NAME, [join(damaged, NAME)], { store })).rejects.toThrow("damaged");
    expect(hashes(store)).toEqual({});
  });
});
