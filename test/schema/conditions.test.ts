import fc from "fast-check";
import { describe, expect, it } from "vitest";
import type { CellCondition, Value } from "../../src/schema/codec.js";
import { matches, surveyColumn, times } from "./helpers.js";

const TENTHS = times(41, (index) => (index - 20) / 10);

/** The condition, judged on the user's value. */
function holds(condition: CellCondition, value: Value): boolean {
  if ("oneOf" in condition) return condition.oneOf.includes(value);
  if (!("range" in condition) || typeof value !== "number") return false;
  const { gt = -9, gte = -9, lt = 9, lte = 9 } = condition.range as Record<string, number>;
  return value > gt && value >= gte && value < lt && value <= lte;
}

describe("an event holds for the features of exactly those values that meet its condition", () => {
  it.each<[string, Value[]]>([
    ["real", TENTHS],
    ["count", [0, 1, 2, 3]],
    ["sparse_real", TENTHS],
    ["optional_sparse_real", [...TENTHS, null]],
    ["mixed", [...TENTHS, "refused", "unsure"]],
    ["ordinal", [-1, 0, 1, 2]],
    ["categorical", [2, 0, 1]],
  ])("%s", async (type, values) => {
    const { column, codec, encode } = await surveyColumn(values, type);
    const limit = fc.integer({ min: -50, max: 50 }).map((twentieths) => twentieths / 20);
    const range = fc
      .tuple(fc.constantFrom("gt", "gte", ""), limit, fc.constantFrom("lt", "lte", ""), limit)
      .map(([above, low, below, high]) => ({ range: { [above]: low, [below]: high } }));
    const set = fc.array(fc.constantFrom(...values), { maxLength: 4 }).map((oneOf) => ({ oneOf }));
    fc.assert(
      fc.property(
        fc.oneof(range, set),
        fc.integer({ min: -499, max: 499 }),
        (condition, jitter) => {
          const event = column.event(condition);
          for (const value of values) {
            // A draw may fall anywhere within the recording step.
            const row = encode(value).map(
              (x, id) => x + ((codec.features[id].step ?? 0) * jitter) / 1000,
            );
            expect(matches(event, row)).toBe(holds(condition, value) ? 1 : 0);
          }
        },
      ),
      { seed: 3, numRuns: 100 },
    );
  });
});

describe("conditions", () => {
  it("agrees with the rounding of a sparse column's draws next to zero", async () => {
    const { column, drawn } = await surveyColumn([0, -3, 4], "sparse_real");
    expect(drawn(0.2)).toBe(1);
    const conditions: CellCondition[] = [
      { range: { gt: 0 } },
      { oneOf: [1] },
      { range: { lte: 0 } },
    ];
    expect(conditions.map((each) => matches(column.event(each), Float64Array.of(1, 0.2)))).toEqual([
      1, 1, 0,
    ]);
  });

  it("follows an ordinal's order, and leaves its labels out of a range", async () => {
    const cells = ["high", "low", "refused", "medium"];
    const { column, encode } = await surveyColumn(cells, "mixed");
    const event = column.event({ range: { gte: "medium" } });
    expect(cells.map((cell) => matches(event, encode(cell)))).toEqual([1, 0, 0, 1]);
  });

  it("cannot hold beyond a bound", async () => {
    expect((await surveyColumn([0, 3, 8], "real")).column.event({ range: { lt: 0 } })).toEqual([]);
  });

  it("refuses what the column cannot answer, with the remedy", async () => {
    const { column } = await surveyColumn(["a", "b", ""], "categorical");
    expect(() => column.event({ missing: true })).toThrow("Declare it optional_categorical");
    expect(() => column.event({ range: { gt: "a" } })).toThrow("declare it ordinal");
  });

  it("describes a target whose parts cover each value once", async () => {
    const values = [null, 0, 2.5];
    const { column, encode } = await surveyColumn(values, "optional_sparse_real");
    const { outcomes, numeric } = column.target();
    expect(outcomes.map(({ value }) => value)).toEqual([0, null]);
    const parts = [...outcomes.map(({ cells }) => cells), numeric!.gate];
    expect(values.map((value) => parts.map((part) => matches([part], encode(value))))).toEqual([
      [0, 1, 0],
      [1, 0, 0],
      [0, 0, 1],
    ]);
  });
});
