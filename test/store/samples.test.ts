import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { Random } from "../../src/model/random.js";
import type { Assignments } from "../../src/model/sample.js";
import { readAssignments, writeAssignments } from "../../src/store/assignments.js";
import { readBytes, readFrames } from "../../src/store/input.js";
import { writeFile } from "../../src/store/output.js";
import { readSample, writeSample } from "../../src/store/samples.js";
import { encodeMessage } from "../../src/store/wire.js";
import { classicType } from "./classic-schema.js";
import { arbitrarySample, FEATURES } from "./fixtures.js";
import { scratch } from "./scratch.js";

function written(extra?: "warp" | "block") {
  const folder = scratch();
  const sample = arbitrarySample(new Random(1), extra);
  writeSample(folder, sample);
  return { folder, sample };
}

test.each([undefined, "warp", "block"] as const)(
  "a sample comes back bit for bit (%s)",
  (extra) => {
    const { folder, sample } = written(extra);
    expect(readSample(folder, FEATURES)).toStrictEqual(sample);
  },
);

test("Loom 0.2 finds every field that it requires in a classic sample", () => {
  const { folder, sample } = written();
  const model = classicType("CrossCat")
    .decode(readBytes(join(folder, "model.pb.gz")))
    .toJSON();
  expect(model.kinds.map(({ featureids }: { featureids: number[] }) => featureids)).toEqual([
    [0, 2, 4, 5, 6],
    [1, 3],
  ]);
  expect(model.topology.alpha).toBe(Math.fround(sample.topology.alpha));
  const { betas, values, counts } = model.kinds[0].productModel.dpd[0];
  expect([values.length, counts.length]).toEqual([4, 4]);
  expect(betas.reduce((a: number, b: number) => a + b)).toBeCloseTo(1, 6);
  const groups = [...readFrames(join(folder, "groups/mixture.0.pbs.gz"))];
  const sizes = groups.map((bytes) => classicType("Group").decode(bytes).toJSON().count);
  expect(sizes).toEqual(["3", "2", "1"]);
});

test.each(["warp", "block"] as const)("Loom 0.2 refuses a model with a %s", (extra) => {
  const bytes = readBytes(join(written(extra).folder, "model.pb.gz"));
  expect(() => classicType("CrossCat").decode(bytes)).toThrow(/missing required 'topology'/);
});

test("a sample of other features, or with another kind's groups, is refused", () => {
  const { folder } = written();
  const more = [...FEATURES, { name: "depth", model: "nich" as const }];
  expect(() => readSample(folder, more)).toThrow(/model\.pb\.gz.*8 features/);
  expect(() => readSample(folder, FEATURES.with(1, { ...FEATURES[1], levelCount: 4 }))).toThrow(
    /"colour"/,
  );
  expect(() => readSample(folder, FEATURES, 7)).toThrow(/mixture\.0.*6 rows in place of 7/);
  copyFileSync(join(folder, "groups/mixture.0.pbs.gz"), join(folder, "groups/mixture.1.pbs.gz"));
  expect(() => readSample(folder, FEATURES)).toThrow(/mixture\.1/);
});

const ROW_IDS = Float64Array.of(0, 5, 2 ** 40, 7);
const WEIGHTED: Assignments = {
  groupIds: [Int32Array.of(0, 1, 2, 0, 0, 1, 2), Int32Array.of(1, 0, 0, 1, 1, 0, 0)],
  copies: Int32Array.of(3, 0, 1, 2),
  latents: new Map([
    [4, Float64Array.of(0.1, NaN, NaN, NaN, 0.2, 0.3, NaN)],
    [6, Float64Array.of(0.4, NaN, 0.5, 0.6, 0.7, 0.8, 0.9)],
  ]),
};

test("assignments come back with their copies and latents, in whatever order they lie", () => {
  const path = join(scratch(), "assign.pbs.gz");
  const sample = arbitrarySample(new Random(1));
  writeAssignments(path, ROW_IDS, WEIGHTED);
  const frames = [...readFrames(path)];
  const rewrite = (messages: Uint8Array[]) =>
    writeFile(path, (file) => messages.forEach((each) => file.writeEncodedFrame(each)));

  rewrite(frames.toReversed());
  expect(readAssignments(path, ROW_IDS, sample)).toStrictEqual(WEIGHTED);
  rewrite(frames.slice(1));
  expect(() => readAssignments(path, ROW_IDS, sample)).toThrow(/3 rows in place of 4/);
  rewrite(frames.with(0, frames[1]));
  expect(() => readAssignments(path, ROW_IDS, sample)).toThrow(/row 5 does not fit/);
});

test("assignments must name groups that exist", () => {
  const path = join(scratch(), "assign.pbs.gz");
  const sample = arbitrarySample(new Random(1));
  const groupIds = WEIGHTED.groupIds.map((ids) => ids.slice(0, ROW_IDS.length));
  const plain = { groupIds, latents: new Map() };
  writeAssignments(path, ROW_IDS, plain);
  expect(readAssignments(path, ROW_IDS, sample)).toStrictEqual(plain);

  groupIds[1][2] = 300;
  writeAssignments(path, ROW_IDS, plain);
  expect(Array.from(readFrames(path), (bytes) => [...bytes])).toEqual(
    Array.from(ROW_IDS, (rowid, row) => [
      ...encodeMessage("Assignment", { rowid, groupids: groupIds.map((ids) => ids[row]) }),
    ]),
  );
  expect(() => readAssignments(path, ROW_IDS, sample)).toThrow(`row ${2 ** 40} does not fit`);
});
