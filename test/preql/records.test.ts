import { expect, test } from "vitest";
import { recordsOf } from "../../src/preql/records.js";
import { batchOfRecords } from "../../src/preql/row-batch.js";

test.each([[["a", "7", '"]; throw 1; //\n', ""]], [["__proto__", "constructor", "b"]]])(
  "records with the columns %j are plain objects",
  (columns) => {
    const cells = [0.5, "t", null, "u"].slice(0, columns.length);
    const [record] = recordsOf(columns, [cells]);
    const entries = columns.map((name, place) => [name, cells[place]]);
    expect(Object.getPrototypeOf(record)).toBe(Object.prototype);
    expect(Object.entries(record)).toEqual(Object.entries(Object.fromEntries(entries)));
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
