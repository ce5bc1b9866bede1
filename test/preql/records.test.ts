import { expect, test } from "vitest";
import { BlockRows } from "../../src/preql/blocks.js";
import { recordsOf } from "../../src/preql/records.js";
import { batchOfRecords } from "../../src/preql/row-batch.js";

const ROWS = 3000;

test.each([[["a", "7", '"]; throw 1; //\n', ""]], [["__proto__", "constructor", "b"]]])(
  "many records with the columns %j are plain objects",
  (columns) => {
    const cellOf = (row: number, place: number): string | number | null =>
      [row + 0.5, `t${row}`, null][(row + place) % 3];
    const cells = columns.map((_, place) =>
      Array.from({ length: ROWS }, (_, row) => cellOf(row, place)),
    );
    const records = recordsOf(
      columns,
      new BlockRows([
        { rowCount: 1, cells },
        { rowCount: ROWS, cells },
      ]),
    );
    expect(records).toHaveLength(1 + ROWS);
    for (const row of [0, 1, 2, ROWS - 1]) {
      const entries = columns.map((name, place) => [name, cellOf(row, place)]);
      expect(Object.getPrototypeOf(records[1 + row])).toBe(Object.prototype);
      expect(Object.entries(records[1 + row])).toEqual(Object.entries(Object.fromEntries(entries)));
    }
  },
);

test("records may differ in their keys and in the order of them", () => {
  const heir = Object.assign(Object.create({ inherited: 0 }), { c: 6 });
  expect(batchOfRecords([{ a: 1 }, { b: 2, a: 3 }, {}, { a: 4, b: 5 }, heir])).toMatchObject({
    header: ["a", "b", "c"],
    rows: [
      [1, undefined, undefined],
      [3, 2, undefined],
      [undefined, undefined, undefined],
      [4, 5, undefined],
      [undefined, undefined, 6],
    ],
  });
});
