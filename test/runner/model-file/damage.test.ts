import { readFileSync } from "node:fs";
import { crc32, deflateRawSync, inflateRawSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import type { Booster } from "../../../src/boost/booster.js";
import { LoomError } from "../../../src/common/errors.js";
import { pack, unpack } from "../../../src/common/packed.js";
import { load, query } from "../../../src/index.js";
import { Random } from "../../../src/model/random.js";
import { ask } from "../../../src/preql/ask.js";
import { Session } from "../../../src/preql/session.js";
import type {
  PackedBoosters,
  PackedRows,
  PackedSample,
} from "../../../src/runner/model-file/content.js";
import { seal } from "../../../src/runner/model-file/envelope.js";
import { readModelFile } from "../../../src/runner/model-file/read.js";
import type { Transforms } from "../../../src/schema/transforms.js";
import { decodeMessage, encodeMessage } from "../../../src/store/wire.js";
import { fixturePath } from "../../store/recorded.js";

const FILE = readFileSync(fixturePath("model-file-1/model.loom"));
const WITH_ROWS = (await query(fixturePath("store-2/orders"))).export({ withRows: true });

interface Content {
  transforms: Transforms;
  samples: PackedSample[];
  boosters: PackedBoosters;
  rows: PackedRows;
}

/** With a checksum that is right. */
function envelopeOf(deflated: Uint8Array, length: number, version = 1): Uint8Array {
  const file = Buffer.concat([FILE.subarray(0, 20), deflated]);
  file.writeUInt32LE(version, 12);
  file.writeUInt32LE(length, 16);
  file.writeUInt32LE(crc32(file.subarray(12)), 8);
  return file;
}

function forged(file: Uint8Array, change: (content: Content) => unknown): Uint8Array {
  const content = unpack(new Uint8Array(inflateRawSync(file.subarray(20)))) as Content;
  change(content);
  return seal(pack(content));
}

const withText = (text: string): Uint8Array =>
  seal(
    Buffer.concat([
      new Uint8Array(Uint32Array.of(text.length).buffer),
      Buffer.from(text),
      Buffer.alloc(64),
    ]),
  );

function changeBooster({ boosters }: Content, change: (booster: Booster) => unknown): void {
  const trial = boosters.trials.find((each) => each.booster)!;
  const booster = unpack(trial.booster!) as Booster;
  change(booster);
  trial.booster = pack(booster);
}

function refusalOf(file: Uint8Array): string {
  try {
    readModelFile(file, "m.loom");
  } catch (error) {
    expect(error).toBeInstanceOf(LoomError);
    return (error as Error).message;
  }
  throw new Error("The file was opened.");
}

describe("a damaged model file", () => {
  const random = new Random(1);
  const places = [
    ...Array(24).keys(),
    ...Array.from({ length: 40 }, () => random.below(FILE.length)),
    FILE.length - 1,
  ];
  const REFUSED = /^m\.loom is (damaged: .*Fetch or export it again|not a model file\..*)\.$/;

  it("is refused wherever it is cut short", () => {
    for (const at of places) expect(refusalOf(FILE.subarray(0, at))).toMatch(REFUSED);
  });

  it("is refused whichever bit is flipped, and if anything follows it", () => {
    for (const at of places)
      expect(refusalOf(FILE.with(at, FILE[at] ^ (1 << random.below(8))))).toMatch(REFUSED);
    expect(refusalOf(Buffer.concat([FILE, Buffer.of(0)]))).toMatch(REFUSED);
  });

  it("is told from one of a later format", () => {
    expect(refusalOf(envelopeOf(FILE.subarray(20), 1, 2))).toMatch(/format 2.* Upgrade loom/);
  });
});

describe("a forged model file", () => {
  const zeros = deflateRawSync(Buffer.alloc(2 ** 24));

  it.each<[string, () => Uint8Array, string]>([
    ["states a vast size", () => envelopeOf(zeros, 2 ** 32 - 1), "beyond the limit"],
    ["is a bomb", () => envelopeOf(zeros, 2 ** 24), "beyond the limit"],
    ["hides its size", () => envelopeOf(zeros, 100), "longer than it says"],
    ["is not deflated", () => envelopeOf(Buffer.alloc(99, 0xff), 100), "damaged"],
    ["nests without end", () => withText("[".repeat(1e5) + "]".repeat(1e5)), "damaged"],
    [
      "has an array beyond its end",
      () => withText('{"array":"Uint8Array","start":0,"bytes":1e9}'),
      "damaged",
    ],
    [
      "holds something else",
      () => withText('{"__proto__":{"samples":[]}}'),
      "transforms is malformed",
    ],
    [
      "has no samples",
      () => forged(FILE, ({ samples }) => samples.splice(0)),
      "samples is malformed",
    ],
    [
      "claims a billion levels",
      () =>
        forged(
          FILE,
          ({ transforms }) =>
            (transforms.features.find(({ model }) => model === "dpd")!.levelCount = 1e9),
        ),
      "lacks some of the levels",
    ],
    [
      "claims more groups than memory holds",
      () =>
        forged(FILE, ({ samples: [{ kinds }] }) =>
          kinds.forEach((kind) => (kind.lengths = new Int32Array(2e6))),
        ),
      "damaged",
    ],
    [
      "has a prior that is no number",
      () =>
        forged(FILE, ({ samples: [sample] }) => {
          const model = decodeMessage("CrossCat", sample.model);
          model.kinds[0].productModel.clustering.alpha = NaN;
          sample.model = new Uint8Array(encodeMessage("CrossCat", model));
        }),
      "alpha is NaN",
    ],
    [
      "has a tree that leads back to its root",
      () =>
        forged(FILE, (content) =>
          changeBooster(content, ({ numbers }) => numbers!.stack[0].folds[0].splits.fill(0, 2, 4)),
        ),
      "tree has no end",
    ],
    [
      "has a booster without inputs",
      () =>
        forged(FILE, (content) =>
          changeBooster(content, (booster) => Object.assign(booster, { inputs: 0 })),
        ),
      "parts do not go together",
    ],
    [
      "puts a row in a group that is not there",
      () => forged(WITH_ROWS, ({ rows }) => (rows.assignments[0].groupIds[0][0] = 1e6)),
      "not those of the rows",
    ],
    [
      "has a level that is not there",
      () => forged(WITH_ROWS, ({ rows }) => (rows.columns[0][0] = 9)),
      "does not fit its column",
    ],
    ["lacks cells", () => forged(WITH_ROWS, ({ rows }) => rows.cells.pop()), "lacks the cells"],
  ])("is refused if it %s", (_, make, fault) => {
    expect(refusalOf(make())).toContain(fault);
  });

  it("is opened if nothing was changed", async () => {
    for (const file of [FILE, WITH_ROWS])
      expect((await load(forged(file, () => {}))).columns.length).toBeGreaterThan(0);
  });

  it("is named by a question that fails on it, even part of the way through its answer", () => {
    const session = new Session(readModelFile(FILE, "m.loom"));
    session.codec.settle = () => void new Array(-1);
    expect(() => ask(session, "simulate", {})).toThrow(/^m\.loom could not answer \(RangeError/);
  });
});
