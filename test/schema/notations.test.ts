import { describe, expect, it } from "vitest";
import { codebookOf } from "../../src/schema/codebook/write.js";
import { extendTransforms } from "../../src/schema/extend/extend.js";
import { matches, repeat, survey, surveyColumn, tableOf, times } from "./helpers.js";

const two = (n: number) => String(n).padStart(2, "0");
const each = (spell: (n: number) => string) => times(40, (row) => spell(row + 2));

describe("durations and units", () => {
  it.each<[string, string[], string, number]>([
    ["duration", each((n) => `${n + 20}:${two(n)}`), "50:30", 3030],
    ["duration", each((n) => `${n % 6}:${two(n)}`), "3:45", 225],
    ["duration", each((n) => `${n}:${two(n)}:00`), "25:54:00", 93_240],
    ["duration", each((n) => `${n % 3} days 01:${two(n)}:00`), "1 days 01:54:00", 93_240],
    ["duration", each((n) => `${n}h ${n}m`), "25h 54m", 93_240],
    ["duration", each((n) => `${n} hours ${n} mins`), "1 hour 30 mins", 5400],
    ["duration", each((n) => `PT${n}H${n}.5S`), "PT1H30M5.5S", 5405.5],
    ["duration", each((n) => `${n % 2 ? "-" : ""}0:${two(n)}:10`), "-0:05:10", -310],
    ["real", each((n) => (n % 2 ? `$${n}.2M` : `$${n}8K`)), "$2.2M", 2_200_000],
    ["real", each((n) => (n < 30 ? `${n}1` : `${n}.5k`)), "1.2k", 1200],
    ["real", each((n) => `${n} days`), "1 day", 1],
    ["real", each((n) => `${n}.${n % 10} kg`), "83.0 kg", 83],
    ["real", each((n) => (n % 4 ? `${n}.25 kg` : `${n}0 g`)), "250 g", 0.25],
    ["real", each((n) => `${n}m`), "12m", 12],
    ["real", each((n) => `${n + 270} K`), "300 K", 300],
    ["real", each((n) => `${n}3 B`), "777 B", 777],
    ["duration", each((n) => `${n}y ${(n % 11) + 1}m`), "1y 6m", 1.5 * 31_557_600],
    ["real", each((n) => `${n - 20}.5°C`), "-3.5°C", -3.5],
    ["real", each((n) => `${n}3 sq ft`), "120 sq ft", 120],
  ])("reads and spells a %s column, case %#", async (type, cells, text, value) => {
    const { column, roundTrip, transforms, ...found } = await surveyColumn(cells);
    expect([found.type, column.format(value)]).toEqual([type, text]);
    const { featureIds } = column;
    expect(found.encode(text)[featureIds[0]]).toBe(value);
    expect(cells.map((cell) => column.format(roundTrip(cell)))).toEqual(cells);
    const again = await survey({ x: cells }, codebookOf(transforms));
    expect(again.codec.features).toEqual(found.codec.features);
    expect(again.codec.column("x").format(value)).toBe(text);
  });

  it("takes any spelling of a duration, and a bare number as seconds", async () => {
    const { roundTrip } = await surveyColumn(each((n) => `${n}h ${n % 7}m`));
    expect(["1:30:00", "90 min", "PT1H30M", "1.5h", 5400].map(roundTrip)).toEqual(
      repeat(5, [5400]),
    );
    expect(() => roundTrip("soon")).toThrow("not a duration, such as 1h 30m");
    const signed = await surveyColumn(["-1 days +23:00:00", "-1 day, 22:00:00", "2 days 00:00:00"]);
    expect(signed.transforms.columns[0].coding).toMatchObject({ span: [-7200, 172_800] });
  });

  it("reads thousands in a duration by the column's decimal mark", async () => {
    const { roundTrip } = await surveyColumn(each((n) => `1,0${two(n)} days ${n % 9} hours`));
    expect(["1,037 days", "1,5 days"].map(roundTrip)).toEqual([1037 * 86_400, 1.5 * 86_400]);
  });

  it.each([
    ["$", "M", "¥", "M"],
    ["", " mW", "", " MW"],
  ])("does not take %s2%s and %s2%s for one unit", async (a, b, c, d) => {
    const { type } = await surveyColumn(
      repeat(
        3,
        each((n) => (n % 2 ? a + n + b : c + n + d)),
      ),
    );
    expect(type).toBe("categorical");
  });

  it("keeps times of day that have a slip or two, and reads a timetable in hours", async () => {
    const slips = [...each((n) => `${two(8 + (n % 12))}:${two(n)}`), "24:10", "24:11"];
    expect((await surveyColumn(slips)).type).toBe("mixed");
    const { codec } = await survey({ departure: each((n) => `${18 + (n % 10)}:${two(n)}`) });
    expect(codec.column("departure").decode(codec.encode({ departure: "25:30" }))).toBe(91_800);
  });

  it("keeps long numbers whose header says that they are amounts", async () => {
    const long = times(400, (row) => 2e9 + row * 19_999_991);
    const { types } = await survey({ revenue: long, cell_count: long });
    expect(types).toEqual({ revenue: "real", cell_count: "real" });
  });

  it("lets a codebook say that two fields are hours and minutes", async () => {
    const cells = each((n) => `${n}:${two(n)}`);
    expect((await surveyColumn(cells, { unit: "h:mm" })).roundTrip("25:25")).toBe(91_500);
  });

  it("follows the decimal comma before a unit, and refuses another unit", async () => {
    const { roundTrip, encode, codec } = await surveyColumn(each((n) => `${n},5 kg`));
    expect([encode("1,250 kg")[0], roundTrip("2500 g"), codec.features.length]).toEqual([
      1.25, 2.5, 1,
    ]);
    expect(() => roundTrip("3 lb")).toThrow("not a number in kg");
  });

  it("keeps a word that comes after 20,000 different durations as a label", async () => {
    const cells = [...times(20_500, (row) => `${row}:07`), "20:07", "DNF"];
    const { type, roundTrip } = await surveyColumn(cells);
    expect([type, roundTrip("DNF"), roundTrip("30:07")]).toEqual(["mixed", "DNF", 1807]);
  });

  it.each([
    [
      "seats",
      repeat(
        3,
        each((n) => `${n}${"ACD"[n % 3]}`),
      ),
      "categorical",
    ],
    [
      "units that do not convert",
      repeat(
        3,
        each((n) => `${n} ${n % 2 ? "kg" : "lb"}`),
      ),
      "categorical",
    ],
    ["times of day", each((n) => `${8 + (n % 12)}:${two(n)}`), "date"],
  ])("leaves %s alone", async (_, cells, type) => {
    expect((await surveyColumn(cells)).type).toBe(type);
  });

  it("sets long telephone numbers aside, but not times since 1970", async () => {
    const long = (start: number, stride: number) => times(400, (row) => start + row * stride);
    const columns = { a: long(2e9, 19_999_991), cell: long(7e6 + 1, 7), b: long(1.6e9, 86_413) };
    expect((await survey(columns)).types).toEqual({ a: "unused", cell: "unused", b: "real" });
  });
});

describe("scales", () => {
  it.each([
    [["Under 18", "18-29", "30-44", "45 and over"]],
    [["$0 - $9,999", "$10,000 - $24,999", "$25k-$100k", "$100,000+"]],
    [["< 6 months", "6-12 months", "1-2 years", "More than 2 years"]],
    [["(-0.5, 9.5]", "(9.5, 20.0]", "(20.0, 100.0]"]],
    [["unter 500", "500 - 1.000", "1.000 - 2.500", "über 2.500"]],
    [["0", "1", "2", "3", "4", "5", "6", "7", "8", "9", "10+"]],
    [["<1 year", "1-3 years", "4-10 years", "10+ years"]],
    [["0-15m", "15-30m", "30-60m", "1-2h", "2h+"]],
    [["0-6m", "6-12m", "1-2y", "2y+"]],
    [["250 g", "500 g", "1 kg"]],
    [["1 - Poor", "2 - Fair", "3 - Good"]],
    [["1 = Not at all", "2", "3", "4", "5 = Entirely"]],
  ])("orders %j", async (levels) => {
    const { type, column } = await surveyColumn(repeat(5, levels.toReversed()));
    expect([type, column.target().outcomes.map(({ value }) => value)]).toEqual(["ordinal", levels]);
  });

  it("keeps an answer that has no place as a label beside the order", async () => {
    const cells = repeat(5, ["3 - Good", "9 - Don't know", "1 - Poor", "2 - Fair"]);
    const { type, column, encode } = await surveyColumn(cells);
    const event = column.event({ range: { gte: "2 - Fair" } });
    expect([type, cells.slice(0, 4).map((cell) => matches(event, encode(cell)))]).toEqual([
      "mixed",
      [1, 0, 0, 1],
    ]);
  });

  it.each([
    [["2-1", "0-3", "1-2"]],
    [["Fair", "Good", "Very Good", "Ideal"]],
    [["Zone 1", "Zone 2", "Zone 3"]],
  ])("finds no order in %j", async (levels) =>
    expect((await surveyColumn(repeat(5, levels))).type).toBe("categorical"),
  );
});

describe("missing-value codes", () => {
  const ages = times(200, (row) => 18 + ((row * 7) % 61));
  const codesOf = async (cells: unknown[], entry?: object) =>
    codebookOf((await surveyColumn(cells, entry)).transforms).columns[0].codes;

  it.each<[unknown[], string[] | undefined]>([
    [
      [
        ...repeat(
          20,
          times(10, (n) => n + 1),
        ),
        ...repeat(4, [98, 99]),
      ],
      ["98", "99"],
    ],
    [
      [...ages.map((age) => 1013 * age), ...repeat(4, [-7, -8, -9])],
      ["-9", "-8", "-7"],
    ],
    [
      [...ages, ...repeat(9, [255, -1])],
      ["-1", "255"],
    ],
    [[...times(900, (row) => row / 7), ...repeat(3, [32_767])], ["32767"]],
    [[...ages, 999], ["999"]],
    [
      [...ages, Number.MAX_VALUE, -1e300],
      ["-1e+300", "1.7976931348623157e+308"],
    ],
    [
      [
        ...times(50, (row) => `${1960 + row}-03-${two(1 + (row % 28))}`),
        ...repeat(3, ["1900-01-01", "9999-12-31"]),
      ],
      ["1900-01-01", "9999-12-31"],
    ],
    [
      [...times(28, (day) => `2020-02-${two(day + 1)}`), ...repeat(3, ["1970-01-01"])],
      ["1970-01-01"],
    ],
    [[...times(6, (x) => repeat(200 >> x, [x])).flat(), ...repeat(7, [8])], undefined],
    [times(300, (row) => 90 + (row % 16)), undefined],
    [times(400, (row) => Math.round(1e7 / (row + 1) ** 1.5)), undefined],
    [repeat(9, [16, 32, 64, 128, 256, 512, 1024]), undefined],
    [repeat(9, [49, 99, 149, 199, 249, 299, 399, 999]), undefined],
  ])("are told by how they stand apart, case %#", async (cells, codes) => {
    expect(await codesOf(cells)).toEqual(codes);
  });

  it("leave the type, bounds and step to the other values, and come back as numbers", async () => {
    const counts = [...repeat(20, [0, 0, 0, 1, 1, 2]), 3, 4, 5, ...repeat(5, [99])];
    const { type, roundTrip, column, encode } = await surveyColumn(counts);
    expect([type, roundTrip("99.0"), roundTrip(4)]).toEqual(["count", 99, 4]);
    expect(matches(column.event({ range: { gt: 2 } }), encode(99))).toBe(0);
    const wild = await surveyColumn([...ages.map((age) => 5 * age), -9.97e36]);
    expect(wild.feature).toEqual({ name: "x", model: "nich", lower: 5, step: 5 });
    expect(wild.warnings).toEqual([expect.stringContaining("-9.97e+36 (rows.csv, line 202)")]);
    expect(wild.column.logJacobian(wild.encode(-9.97e36))).toBeCloseTo(-Math.log(9.97e36));
  });

  it("are pointed out among a few numbered levels", async () => {
    const { type, warnings } = await surveyColumn(repeat(9, [1, 2, 3, 4, 5, 9]));
    expect([type, warnings]).toEqual(["categorical", [expect.stringContaining('--missing "x=9"')]]);
  });

  it.each([
    [0, times(99, (row) => 1950 + (row % 60))],
    [999, times(99, (row) => 31 * row + 1)],
  ])("are pointed out but stay numbers where %d may be true", async (code, others) => {
    const { warnings, codec } = await surveyColumn([...others, ...repeat(12, [code])]);
    expect(warnings).toEqual([expect.stringContaining(`--missing "x=${code}"`)]);
    expect(codec.features.map(({ name }) => name)).not.toContain("x.code");
  });

  it("follow the codebook", async () => {
    expect(await codesOf([...ages, 999], { codes: [] })).toBeUndefined();
    expect(await codesOf(ages, { codes: [77] })).toEqual(["77"]);
    const { roundTrip } = await surveyColumn([...ages, Number.MAX_VALUE], { codes: [] });
    expect([roundTrip(40), roundTrip(Number.MAX_VALUE)]).toEqual([40, Number.MAX_VALUE]);
  });

  it("can be declared missing in one column", async () => {
    const columns = { a: [...ages, 98], b: [...ages, 98] };
    const { codec, transforms } = await survey(columns, undefined, { missing: ["a=98"] });
    expect(codec.columns.map((column) => column.isMissing("98.0"))).toEqual([true, false]);
    expect(transforms.columns.map(({ missing }) => missing)).toEqual([["98"], undefined]);
  });

  it("are pointed out when an edit brings a wild cell", async () => {
    const { transforms } = await surveyColumn(ages);
    const warningsOf = async (x: unknown[]) =>
      (await extendTransforms(transforms, tableOf({ x }), { rowCount: 202 })).warnings;
    expect(await warningsOf([120, 5])).toEqual([]);
    expect(await warningsOf([1e30, 2e30])).toEqual([expect.stringContaining("1e+30 is far from")]);
  });

  it("do not widen a column when more of them are added", async () => {
    const { transforms } = await surveyColumn([...ages, ...repeat(9, [-9])]);
    expect((await extendTransforms(transforms, tableOf({ x: ["-9.0"] }))).transforms).toEqual(
      transforms,
    );
    await expect(extendTransforms(transforms, tableOf({ x: ["old"] }))).rejects.toThrow(
      "not a number",
    );
  });
});
