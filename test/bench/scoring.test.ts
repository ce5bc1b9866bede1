import { describe, expect, it } from "vitest";
import { fillError } from "../../bench/fill-error.js";
import type { Result } from "../../bench/result.js";
import { matchRows } from "../../bench/tables.js";

describe("fill error", () => {
  const columns = [
    { name: "x", type: "real" },
    { name: "c", type: "categorical" },
    { name: "easy", type: "boolean" },
  ];
  const row = (x: number | "", c: string, easy: string) => ({ x: String(x), c, easy });
  const train = [row(0, "a", "1"), row(10, "a", "1"), row(500, "b", "1"), row("", "", "0")];
  const test = [11, 12, 13, 14, 15, 99].map((x) => row(x, "b", x === 11 ? "0" : "1"));
  const masked = test.map((cells, index) => (index < 5 ? row("", "", "") : cells));

  it("is relative to the median or mode, on masked cells of columns with five mistakes", () => {
    const filled = [12, 13, 14, 15, 16, 0].map((x) => row(x, x < 14 ? "a" : "b", "0"));
    expect(fillError(columns, { train, test, masked, filled })).toBeCloseTo((5 / 15 + 2 / 5) / 2);
  });

  it("refuses an answer with gaps or with rows lost", () => {
    expect(() => fillError(columns, { train, test, masked, filled: masked })).toThrow("unfilled");
    expect(() => fillError(columns, { train, test, masked, filled: [] })).toThrow("0 rows");
  });
});

it("matches each of Lace's runs with loom's cheapest that is as good, or with none", () => {
  const result = (run: string, logp: number, cpuSeconds: number) =>
    ({ case: "t", run, family: run, logp, cpuSeconds }) as Result;
  const ours = [result("loom-long", -1, 9), result("loom-mid", -2, 4), result("loom-short", -3, 1)];
  expect(matchRows([...ours, result("lace-a", -2.5, 20), result("lace-b", 0, 50)])).toEqual([
    ["t", "lace-a", "20.0", "loom-mid", "4.0", "5.0"],
    ["t", "lace-b", "50.0", "none", "–", "–"],
  ]);
});
