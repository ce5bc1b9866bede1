import { describe, expect, it } from "vitest";
import type { SurveyOptions } from "../../src/schema/survey/survey.js";
import { survey } from "./helpers.js";

const COLUMNS = { sex: ["f", "f", "m", ""], weight: ["3", "0.5", "1", "2"] };

async function weightsOf(codebook?: object, options?: SurveyOptions, columns = COLUMNS) {
  const weigh = (await survey(columns, codebook, options)).codec.weigher(Object.keys(columns));
  return columns.sex.map((sex, row) => weigh([sex, columns.weight[row]]));
}

describe("weights", () => {
  it("are never guessed from a header", async () => {
    expect((await survey(COLUMNS)).types.weight).toBe("real");
    expect(await weightsOf()).toEqual([1, 1, 1, 1]);
  });

  it("come from a declared column, which is not modelled", async () => {
    expect(await weightsOf(undefined, { weight: "weight" })).toEqual([3, 0.5, 1, 2]);
    const { codec } = await survey(COLUMNS, { sex: "categorical", weight: "weight" });
    expect(codec.features.map(({ name }) => name)).toEqual(["sex"]);
    expect(codec.weigher(["sex"])(["f"])).toBe(1);
  });

  it("multiply with those of levels", async () => {
    const codebook = { columns: { sex: { weights: { m: 4 } }, weight: "weight" } };
    expect(await weightsOf(codebook)).toEqual([3, 0.5, 4, 2]);
  });

  it("balance levels, and keep the total", async () => {
    const [first, second, man, unknown] = await weightsOf(undefined, {
      weight: "weight",
      balance: "sex",
    });
    expect(first + second).toBeCloseTo(2.25);
    expect([first / second, man, unknown]).toEqual([expect.closeTo(6), 2.25, 2]);
  });

  it.each(["", "-1", "many"])("refuse %j with its line", async (cell) => {
    const columns = { ...COLUMNS, weight: ["1", cell, "1", "1"] };
    await expect(weightsOf(undefined, { weight: "weight" }, columns)).rejects.toThrow(
      /line 3: Column "weight"/,
    );
  });

  it("refuse an unknown column or level, and weights that are all zero", async () => {
    await expect(weightsOf(undefined, { weight: "wieght" })).rejects.toThrow(
      'Did you mean "weight"',
    );
    await expect(weightsOf({ columns: { sex: { weights: { M: 2 } } } })).rejects.toThrow(
      'Did you mean "m"',
    );
    await expect(
      weightsOf(undefined, { weight: "weight" }, { sex: ["f"], weight: ["0"] }),
    ).rejects.toThrow("weight 0");
  });
});
