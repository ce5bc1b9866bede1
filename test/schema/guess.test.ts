import { describe, expect, it } from "vitest";
import { codebookOf } from "../../src/schema/codebook/write.js";
import { repeat, survey, surveyColumn, times } from "./helpers.js";

const amounts = (count: number) => times(count, (row) => ((row * 37) % 101) + 0.5);

describe("guessing a type", () => {
  it.each<[string, string, unknown[]]>([
    ["truth in mixed spellings", "boolean", ["TRUE", "false", "Yes", "", "TRUE"]],
    ["0 and 1 as pandas writes them", "boolean", ["0.0", "1.0", "1.0"]],
    ["sexes", "categorical", ["F", "F", "M"]],
    ["a few recurring codes", "categorical", repeat(5, [1, 2, 3])],
    ["small tallies", "count", [...repeat(20, [0, 0, 0, 1, 1, 2]), 3, 4, 7]],
    ["years", "real", times(200, (row) => 1950 + (row % 60))],
    [
      "half zeros, the rest 8 to 154",
      "sparse_real",
      times(200, (row) => (row % 2 ? 0 : 8 + (row % 147))),
    ],
    ["zeros and two amounts", "sparse_real", [...repeat(50, [0]), 375, 31800]],
    ["zeros no commoner than their neighbours", "real", times(300, (row) => row % 15)],
    ["signed percentages", "percent", ["+13%", "-24%", "7.5%"]],
    ["dates as people type them", "date", ["7pm, March 3, 1985", "1990-01-02", "4 Jul 1976"]],
    ["a rating scale", "ordinal", repeat(3, ["Low", "High", "Medium"])],
    ["numbers beside labels", "mixed", [...amounts(40), "refused", "refused", "don't know"]],
    ["a few codes beside a label", "categorical", repeat(9, ["1.1", "1.10", "1.2", "2.0.1"])],
    ["names with a comma", "categorical", times(42, (row) => `Town${row % 7}, S${row % 3}`)],
    ["numbers beside None", "real", [...amounts(40), "None", "NA"]],
    [
      "lists of labels",
      "tags",
      times(60, (row) => ["a b", "c", "d", "e"].filter((_, bit) => (row >> bit) & 1).join("; ")),
    ],
    ["sentences", "text", times(50, (row) => `the parcel number ${row} came late again`)],
    ["sentences without spaces", "text", times(50, (row) => `我们今天去北京看朋友${row}`)],
    ["300 recurring strings", "unbounded_categorical", times(1500, (row) => `v${row % 300}`)],
    [
      "many strings that come once",
      "unbounded_categorical",
      [...repeat(30, ["a", "b"]), ..."cdefgh"],
    ],
  ])("%s: %s", async (_, type, cells) => {
    expect((await surveyColumn(cells)).type).toBe(type);
  });

  it("says why a column is unbounded or set aside", async () => {
    const { transforms } = await survey({
      few: times(75_000, (row) => `v${row % 300}`),
      many: times(75_000, (row) => `v${row % 70_000}`),
      none: [],
    });
    expect(transforms.columns).toMatchObject([
      { type: "unbounded_categorical", remarks: [expect.stringContaining("300 different")] },
      { type: "unused", remarks: [expect.stringContaining("identifier")] },
      { type: "unused", remarks: ["It has no values."] },
    ]);
  });

  it("keeps the zero of a zip code", async () => {
    const { type, roundTrip, encode } = await surveyColumn(repeat(3, ["02134", "10001", "94110"]));
    expect([type, roundTrip("02134"), roundTrip(10001)]).toEqual(["categorical", "02134", "10001"]);
    expect(() => encode("2134")).toThrow(/Did you mean "02134"/);
  });

  it("reports words among numbers with their lines", async () => {
    const { warnings, roundTrip } = await surveyColumn([
      ...amounts(30),
      "Infinity",
      "0x10",
      "nan",
      "''",
    ]);
    expect(warnings).toEqual([
      expect.stringContaining('"Infinity" (rows.csv, line 32), "0x10" (rows.csv, line 33)'),
    ]);
    expect(["Infinity", "0x10", "nan", "''", ""].map(roundTrip)).toEqual([
      "Infinity",
      "0x10",
      null,
      null,
      null,
    ]);
  });

  it("warns of a missing-value code, and not of an ordinary least value", async () => {
    const cells = [...amounts(400), ...repeat(9, [-200])];
    expect((await surveyColumn(cells)).warnings).toEqual([
      expect.stringContaining('--missing "x=-200"'),
    ]);
    expect((await surveyColumn([...amounts(50), ...repeat(3, [999])])).warnings).toHaveLength(1);
    expect((await surveyColumn(times(400, (row) => (row % 40) - 20))).warnings).toEqual([]);
    const mended = await surveyColumn(cells, undefined, { missing: ["-200"] });
    expect([mended.warnings, mended.feature.lower, mended.roundTrip("-200.0")]).toEqual([
      [],
      0,
      null,
    ]);
  });

  it("warns of levels that differ only in case", async () => {
    expect((await surveyColumn(["male", "male", "Male", "a", "A"])).warnings).toEqual([
      expect.stringContaining('"male" and "Male" count as different'),
    ]);
  });

  it("refuses a table without rows, or with nothing to model", async () => {
    await expect(survey({ a: [], b: [] })).rejects.toThrow("rows.csv has no rows");
    await expect(survey({ a: ["", ""] })).rejects.toThrow(/no column to model. "a" is unused/);
  });

  it("models one row, and one column of different strings", async () => {
    expect((await survey({ a: [1.5], b: ["x"] })).types).toEqual({ a: "real", b: "categorical" });
    expect((await survey({ id: ["p", "q", "r"] })).types).toEqual({ id: "categorical" });
  });
});

describe("finding the id", () => {
  const idOf = async (name: string, cells: unknown[], codebook?: object) =>
    (await survey({ size: amounts(cells.length), [name]: cells }, codebook)).transforms.idColumn;

  it.each<[string, unknown[]]>([
    ["customer_ref", ["k7", "a2", "z9"]],
    ["PassengerId", [10, 20, 30]],
    ["animal", times(20, (row) => `beast${row}`)],
    ["id", [10, 20, 20]],
    ["order_id", times(30_000, (row) => 7 * row)],
  ])("takes %s", async (name, cells) => {
    expect(await idOf(name, cells)).toBe(name);
  });

  it.each<[string, unknown[]]>([
    ["price", times(50, (row) => 1000 + 13 * row)],
    ["paid", times(50, (row) => 1000 + 13 * row)],
    ["colour", ["red", "green", "blue"]],
    ["customer_ref", ["k7", "", "z9"]],
    ["order_id", times(30_000, (row) => `o${row % 29_999}`)],
  ])("does not take %s", async (name, cells) => {
    expect(await idOf(name, cells)).toBeUndefined();
  });

  it("finds it among the columns that a schema leaves out, but never among the declared", async () => {
    expect(await idOf("ID", ["a", "b"], { size: "real" })).toBe("ID");
    expect(await idOf("ID", ["a", "b"], { size: "real", ID: "categorical" })).toBeUndefined();
  });
});

describe("guessing bounds and steps", () => {
  it.each<[string, unknown[], object]>([
    ["0 to 9", times(50, (row) => row % 10), { lower: 0, upper: 9, step: 1 }],
    ["1 to 9", times(50, (row) => 1 + (row % 9)), { lower: 1, upper: 9, step: 1 }],
    ["−3 to 3", times(70, (row) => (row % 7) - 3), { lower: -3, upper: 3, step: 1 }],
    ["years", times(200, (row) => 2001 + (row % 20)), { lower: 1, step: 1 }],
    [
      "a cap",
      times(200, (row) => Math.min(7 * row + 70, 1300)),
      { lower: 1, upper: 1300, step: 1 },
    ],
    ["a tail that halves", times(7, (x) => repeat(256 >> x, [x])).flat(), { lower: 0, step: 1 }],
    ["hours", times(120, (row) => row % 24), { lower: 0, upper: 23, step: 1 }],
    ["a thin tail up to 23", times(24, (row) => row), { lower: 0, step: 1 }],
    ["a thin tail down to 1", times(50, (row) => 1 + row), { lower: 0, step: 1 }],
    ["prices", ["12.50", "3.99", "140.00"], { lower: 0.01, step: 0.01 }],
    ["masses by 25", times(40, (row) => 2700 + 25 * row), { lower: 25, step: 25 }],
    ["too few to trust a divisor", [200, 400, 600], { lower: 1, step: 1 }],
    ["depths", times(30, (row) => -row), { upper: 0, step: 1 }],
    ["both signs", [-1.5, 2, 30], { step: 0.1 }],
    [
      "rounding noise",
      ["0.0017399999999999", "0.30000000000000004"],
      { lower: 0.00001, step: 0.00001 },
    ],
    ["probabilities", times(101, (row) => row / 100), { lower: 0, upper: 1, step: 0.01 }],
    ["scores", times(101, (row) => row), { lower: 0, upper: 100, step: 1 }],
    ["ages", times(73, (row) => 18 + row), { lower: 1, step: 1 }],
    ["a constant", [5, 5, 5, 5], { lower: 5, upper: 5, step: 1 }],
    [
      "one value in 1,000 rows",
      times(1000, (row) => (row === 7 ? 2.5 : "")),
      { lower: 2.5, upper: 2.5, step: 0.1 },
    ],
    [
      "1e9 plus hundredths",
      times(30, (row) => (1e9 + row / 100).toFixed(2)),
      { lower: 0.01, step: 0.01 },
    ],
    ["masses with a stray", [...times(50, (row) => row + 5), 7.5], { lower: 1, step: 1 }],
    [
      "a last value off the others' step",
      [...times(2000, (row) => 10 * row), 5],
      { lower: 0, step: 5 },
    ],
    [
      "a last value with more decimals than all others",
      [...times(2000, (row) => row / 100), 0.125],
      { lower: 0, step: 0.01 },
    ],
  ])("%s", async (_, cells, expected) => {
    expect((await surveyColumn(cells, "real")).feature).toEqual({
      name: "x",
      model: "nich",
      ...expected,
    });
  });

  it("spreads a value that recurs among long decimals, yet gives each back as it was", async () => {
    const cells = times(600, (row) => (row % 2 ? 1 / 3 : Math.abs(Math.sin(row + 1))));
    const { feature, roundTrip, column } = await surveyColumn(cells);
    expect(Math.log10(feature.step!)).toBeGreaterThanOrEqual(-5);
    expect(feature.step).toBeLessThan(0.01);
    expect(roundTrip(1 / 3)).toBe(1 / 3);
    expect(column.event({ range: { gte: 0, lte: 1 } })).toMatchObject([
      [{ low: -Infinity, high: Infinity }],
    ]);
    expect((await surveyColumn(cells.filter((x) => x !== 1 / 3))).feature.step).toBeLessThan(1e-12);
  });

  it("lets a codebook override them, or do without", async () => {
    const { feature } = await surveyColumn([1.5, 2, 30], { lower: null, upper: 50, step: 0.5 });
    expect(feature).toEqual({ name: "x", model: "nich", upper: 50, step: 0.5 });
  });

  it.each([3, 3000])(
    "names the line of a value beyond a declared bound, after %i rows",
    async (count) => {
      await expect(surveyColumn([...times(count, (row) => row), -1], { lower: 0 })).rejects.toThrow(
        `rows.csv, line ${count + 2}: Column "x": -1 is beyond its declared lower bound`,
      );
    },
  );
});

it("takes no amount for a code that lies between the zeros and the other amounts", async () => {
  const cells = [...repeat(100, [0]), ...repeat(12, [24.5]), ...times(80, (row) => 90 + row)];
  const { warnings, transforms } = await survey({ x: cells });
  expect(warnings).toEqual([]);
  expect(transforms.columns[0].coding?.form).toBe("sparse");
});

it("keeps a count Poisson only where it is declared gp, and says so in the codebook", async () => {
  const cells = repeat(5, [0, 1, 1, 2, 5]);
  const { transforms } = await survey({ a: cells, b: cells }, { columns: { a: "gp", b: "count" } });
  expect(transforms.features.map(({ isPoisson }) => isPoisson)).toEqual([true, undefined]);
  expect(codebookOf(transforms).columns.map(({ type }) => type)).toEqual(["gp", "count"]);
});
