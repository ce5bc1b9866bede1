import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import {
  createFeatureTable,
  type StoredRow,
  storedRowsIn,
  writeRow,
} from "../../src/model/feature-table.js";
import { csvLine, readCsv } from "../../src/store/csv.js";
import { FormatError } from "../../src/store/format-error.js";
import type { Diff } from "../../src/store/messages.js";
import { writeMessages } from "../../src/store/output.js";
import { RowDecoder } from "../../src/store/row-decoder.js";
import { RowEncoder } from "../../src/store/row-encoder.js";
import { readRowTable } from "../../src/store/rows.js";
import { ValueCodec } from "../../src/store/values.js";
import { decodeMessage, encodeMessage } from "../../src/store/wire.js";
import { classicType } from "./classic-schema.js";
import { FEATURES } from "./fixtures.js";
import { scratch } from "./scratch.js";

const orMissing = (values: fc.Arbitrary<number>) => fc.option(values, { nil: NaN, freq: 3 });
const real = fc.oneof(fc.constant(1e9 + 0.25), fc.double({ noNaN: true, noDefaultInfinity: true }));
const count = fc.oneof(fc.nat(2), fc.constantFrom(2 ** 32 - 1, 2 ** 32 + 1, 1e18));
const row = fc
  .tuple(...[fc.nat(1), fc.nat(2), fc.nat(3), count, real, real, real].map(orMissing))
  .map((cells) => Float64Array.from(cells));

const weight = fc.option(fc.double({ min: 0, noNaN: true }), { nil: undefined });
const storedRow = fc.record(
  { id: fc.maxSafeNat(), values: row, weight },
  { noNullPrototype: true },
);
const tare = row.map((cells) => cells.fill(NaN, 4));

/** As protobufjs reads it. */
function decodeSlowly(codec: ValueCodec, bytes: Uint8Array): StoredRow {
  const { id, diff, weight } = decodeMessage("Row", bytes);
  return { id, values: codec.readDiff(diff), weight };
}

test("any row survives the wire exactly, as it is and as a diff from any tare", () => {
  const property = fc.property(storedRow, tare, (stored, usual) => {
    const codec = new ValueCodec(FEATURES, [usual]);
    const [encoder, decoder] = [new RowEncoder(codec), new RowDecoder(codec)];
    const [plain, sparse] = [encoder.plain(stored).slice(), encoder.sparse(stored)];
    const message = { ...stored, diff: codec.diff(stored.values) };
    expect([...plain]).toEqual([...encodeMessage("Row", message)]);
    expect([...sparse]).toEqual([...encodeMessage("Row", decodeMessage("Row", sparse))]);
    for (const bytes of [plain, sparse]) {
      expect(decodeSlowly(codec, bytes)).toEqual(stored);
      expect(decoder.read(bytes)).toEqual(stored);
      expect(classicType("Row").decode(bytes).toJSON().id).toBe(String(stored.id));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test("a row with a changed byte or a lost end is read, or refused, as protobufjs would", () => {
  const outcome = (read: () => StoredRow) => {
    try {
      return read();
    } catch (error) {
      return error;
    }
  };
  const byte = fc.oneof(fc.nat(3), fc.nat(255));
  const property = fc.property(
    storedRow,
    fc.nat(200),
    byte,
    fc.boolean(),
    (stored, at, to, cuts) => {
      const codec = new ValueCodec(FEATURES);
      const bytes = new RowEncoder(codec).sparse(stored);
      const end = cuts ? at % bytes.length : bytes.length;
      if (!cuts) bytes[at % end] = to;
      expect(outcome(() => new RowDecoder(codec).read(bytes.subarray(0, end)))).toEqual(
        outcome(() => decodeSlowly(codec, bytes.subarray(0, end))),
      );
    },
  );
  fc.assert(property, { seed: 1, numRuns: 3000 });
});

test("a row that is mostly the tare costs little", () => {
  const words = Array.from({ length: 2000 }, (_, id) => ({ name: `${id}`, model: "bb" as const }));
  const usual = new Float64Array(2000);
  const codec = new ValueCodec(words, [usual]);
  const stored = { id: 0, values: usual.with(700, 1) };
  const bytes = new RowEncoder(codec).sparse(stored);
  expect(bytes.length).toBeLessThan(40);
  expect(new RowDecoder(codec).read(bytes)).toEqual(stored);
});

test.each<[string, (diff: Diff) => unknown]>([
  ["a code beyond the levels", ({ pos }) => (pos.counts[0] = 3)],
  ["a real that is not finite", ({ pos }) => (pos.reals[0] = Infinity)],
  ["too few cells", ({ pos }) => pos.reals.pop()],
  ["too many cells", ({ pos }) => pos.booleans.push(true)],
  ["a cell in the wrong list", ({ pos }) => pos.reals.push(pos.counts.pop()!)],
  ["a short mask", ({ pos }) => pos.observed.dense.pop()],
  ["an unordered mask", ({ pos }) => Object.assign(pos.observed, { sparsity: 1, sparse: [1, 0] })],
  ["an unknown tare", (diff) => (diff.tares = [0])],
])("%s is refused", (_, spoil) => {
  const codec = new ValueCodec(FEATURES);
  const diff = codec.diff(new Float64Array(7));
  spoil(diff);
  expect(() => codec.readDiff(diff)).toThrow(FormatError);
});

test("a weighted table comes back whole and in batches", () => {
  const path = join(scratch(), "rows.pbs.gz");
  const table = { ...createFeatureTable(FEATURES, 5), weights: Float64Array.of(1, 0.1, 0, 3, 1) };
  fc.sample(row, { seed: 1, numRuns: 5 }).forEach((values, i) => writeRow(table, i, values));
  table.rowIds[4] = 9;
  const codec = new ValueCodec(FEATURES);
  writeMessages(
    "Row",
    path,
    Array.from(storedRowsIn(table), ({ id, values, weight }) => ({
      id,
      diff: codec.diff(values),
      weight,
    })),
  );
  expect(readRowTable(path, codec)).toEqual(table);
  expect(() => readRowTable(path, codec, 4)).toThrow(/5 rows in place of 4/);
});

test("a row id that a number would round is refused", () => {
  const path = join(scratch(), "rows.pbs.gz");
  const codec = new ValueCodec(FEATURES);
  const idsAfterWriting = (id: number) => {
    writeMessages("Row", path, [{ id, diff: codec.diff(codec.blankRow()) }]);
    return [...readRowTable(path, codec).rowIds];
  };
  expect(idsAfterWriting(2 ** 53 - 1)).toEqual([2 ** 53 - 1]);
  for (const id of [2 ** 53, 2 ** 63]) expect(() => idsAfterWriting(id)).toThrow(/2\^53 or more/);
});

test("any cells survive the store's CSV, wherever its chunks end", () => {
  const cell = fc.string({ unit: fc.constantFrom(...'a ,"\r\n\uFEFFé#=') });
  const table = fc
    .integer({ min: 1, max: 3 })
    .chain((width) => fc.array(fc.array(cell, { minLength: width, maxLength: width })));
  const property = fc.property(table, fc.nat(60), (rows, cut) => {
    const bytes = Buffer.from(rows.map(csvLine).join(""));
    const file = { path: "rows.csv", chunks: () => [bytes.subarray(0, cut), bytes.subarray(cut)] };
    expect([...readCsv(file)]).toEqual(rows);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});
