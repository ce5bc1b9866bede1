import { expect, it } from "vitest";
import { upTo } from "../../../src/common/numbers.js";
import { Random } from "../../../src/model/random.js";
import { buildModel } from "../built-model.js";

/** The group tells `kind` and `size`, and nothing tells `seat` or `noise`. Only owners have `rooms`. */
const random = new Random(3);
const rows = upTo(120).map((row) => {
  const owns = row % 2 === 1;
  const orGap = <Cell>(place: number, cell: Cell) => (row % 15 === place ? null : cell);
  return {
    owns,
    kind: orGap(0, owns ? "house" : "flat"),
    size: orGap(1, Number((100 * Number(owns) + random.normal()).toFixed(2))),
    seat: orGap(2, "abcdefgh"[random.below(8)]),
    noise: orGap(3, Number(random.normal().toFixed(2))),
    rooms: owns ? "many" : null,
    kind_filled: "x",
  };
});
const schema = { columns: { size: "real", noise: "real", kind_filled: "unused" }, others: "guess" };
const { model } = await buildModel(rows, schema, [[{ groups: upTo(120).map((row) => row % 2) }]]);

function filled(options: { columns?: string[]; confidence?: number; mark?: boolean }) {
  const warnings: string[] = [];
  // That a hand-built model misses its table is another warning's news.
  const onWarning = (text: string) => text.includes("the model misses") || warnings.push(text);
  const table = model.impute({ ...options, table: true, onWarning });
  const gapsIn = (name: string) => table.filter((row) => row[name] === null).length;
  return { table, warnings, gaps: ["kind", "size", "seat", "noise"].map(gapsIn) };
}

it("warns of the columns whose fills are guesses, and of gaps that mean something", () => {
  const { warnings, gaps } = filled({});
  expect(gaps).toEqual([0, 0, 0, 0]);
  expect(warnings).toEqual([
    expect.stringMatching(/mean something.*"rooms"/),
    expect.stringMatching(
      /right: 8 of 8 in "seat" \([12]\d% [^)]*\), 8 of 8 in "noise" \([23]\d%[^)]*\)\./,
    ),
  ]);
});

it("fills only the named columns, and warns only of them", () => {
  expect(filled({ columns: ["kind", "size"] })).toMatchObject({ warnings: [], gaps: [0, 0, 8, 8] });
});

it("leaves empty what it is not confident of, and marks the rest", () => {
  const { table, gaps, warnings } = filled({ confidence: 0.8, mark: true });
  expect(gaps).toEqual([0, 0, 8, 8]);
  expect(warnings.join()).not.toContain("guesses");
  expect(table.map((row) => [row.kind_filled, row.kind_filled_, row.seat_filled])).toEqual(
    rows.map(({ kind }) => ["x", kind === null, false]),
  );
  expect(table[0]).not.toHaveProperty("owns_filled");
});

it("notices the gaps that an amount of zero decides", async () => {
  const cellars = upTo(60).map((row) => ({
    area: row % 3 === 0 ? 0 : 20 + row / 4,
    height: row % 3 === 0 ? null : 2 + (row % 7) / 10,
  }));
  const groups = cellars.map(() => 0);
  const built = await buildModel(cellars, { columns: {}, others: "guess" }, [[{ groups }]]);
  const warnings: string[] = [];
  built.model.impute({ table: true, onWarning: (text) => warnings.push(text) });
  expect(warnings[0]).toMatch(/"area" decides.*"height"/);
});

it("refuses options that do not go together", () => {
  expect(() => model.impute({ count: 2 })).toThrow("Add --table");
  expect(() => model.impute({ table: true, count: 2, confidence: 0.5 })).toThrow("every gap");
});
