import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { describe, expect, it, vi } from "vitest";
import { tableFromRows } from "../../../src/table/memory.js";
import { loadTable } from "../../../src/table/open.js";
import { fixture, gridOf, read } from "../files.js";

// The decoder's process inherits this, and 02:30 on the fixture's day does not exist there.
vi.stubEnv("TZ", "America/New_York");

describe("binary formats", () => {
  const columns = {
    big: ["4611686018427387905", "", "-5"],
    single: ["0.1", "", "1e-7"],
    level: ["a", "", "é"],
    flag: ["true", "", "false"],
    moment: ["2021-03-14 10:30:00.123", "", "1950-01-01"],
    day: ["2020-02-29", "", "0001-01-01"],
    time: ["01:02:03", "", "23:00:00"],
    money: ["1.1", "", "-12345.67"],
    tags: ["x, y", "", ""],
    "home.city": ["a name too long to lie inside a view", "", ""],
    nothing: ["", "", ""],
  };
  const grid = gridOf(tableFromRows(columns));

  // The Parquet file uses every codec, one for each column in turn.
  it.each(["pyarrow.parquet", "pyarrow.arrow", "polars.arrow"])(
    "spells each type of %s",
    async (name) => {
      const table = await loadTable(fixture(name));
      expect(gridOf(table)).toEqual(grid);
      expect(table.lines).toEqual([1, 2, 3]);
      expect(gridOf(await read(gzipSync(readFileSync(fixture(name)))))).toEqual(grid);
    },
  );

  it.each(["pyarrow-decimals.parquet", "pyarrow-decimals.arrow"])(
    "keeps every digit of the whole decimals in %s",
    async (name) => {
      expect(gridOf(await loadTable(fixture(name)))).toEqual([
        ["wide", "narrow", "money"],
        [String(2n ** 60n + 1n), String(2n ** 53n + 1n), "1.1"],
        [String(-(2n ** 70n) - 1n), "", "-0.3"],
      ]);
    },
  );

  it("finds the table in a workbook, in any time zone", async () => {
    const table = await loadTable(fixture("openpyxl.xlsx"));
    expect(gridOf(table)).toEqual([
      ["size", "when", "time", "ok", "typed"],
      ["0.3", "2020-01-01 10:00:01", "05:30:00", "true", "2020-03-08T02:30:00"],
      ["", "2020-01-02", "06:00:00", "false", ""],
    ]);
    expect(table.lines).toEqual([5, 6]);
    expect(table.notes[0]).toMatch(/"Data".*"Cover".*--sheet/);
  });

  it("takes a sheet by name or position", async () => {
    const path = fixture("openpyxl.xlsx");
    expect((await loadTable(path, { sheet: "Cover" })).columns).toEqual(["Survey"]);
    expect((await loadTable(path, { sheet: "1" })).columns).toEqual(["Survey"]);
    await expect(loadTable(path, { sheet: "Dat" })).rejects.toThrow('Did you mean "Data"');
  });
});

describe("JSON", () => {
  const grid = [
    ["id", "2020", "at"],
    ["9007199254740993", "1.5", "2021-03-14"],
    ["2", "", ""],
  ];
  const [first, second] = [
    '{"id":9007199254740993,"2020":1.5,"at":1615680000000}',
    '{"2020":NaN,"id":2}',
  ];

  it.each([
    `[${first},\n${second}]`,
    `// saved\n[\n${first},\n${second},\n]`,
    `${first}\r\n\r\n${second}`,
    '{"id":[9007199254740993,2],"2020":[1.5,null],"at":["2021-03-14",null]}',
    '{"id":{"0":9007199254740993,"1":2},"2020":{"0":1.5},"at":{"0":1615680000000,"1":null}}',
    '{"columns":["id",2020,"at"],"index":[0,1],"data":[[9007199254740993,1.5,1615680000000],[2,null,null]]}',
    `{"count":2,"results":[${first},\n${second}]}`,
    '[["id","2020","at"],[9007199254740993,1.5,"2021-03-14"],[2,null,null]]',
  ])("keeps long integers, the order of names and pandas' dates in %s", async (text) => {
    expect(gridOf(await read(text, {}, "rows.txt"))).toEqual(grid);
  });

  it("keeps an index that is more than a row count, and text that looks like syntax", async () => {
    const table = await read('{"a":{"7":"NaN, ]","3":"http://x"}}');
    expect(gridOf(table)).toEqual([
      ["index", "a"],
      ["7", "NaN, ]"],
      ["3", "http://x"],
    ]);
  });

  it("finds a column that only the last of many lines has", async () => {
    const table = await read(`${'{"a":1,"b":null}\n'.repeat(10_000)}{"b":{"c":[1,2]}}\n`);
    expect(table.columns).toEqual(["a", "b.c"]);
    expect([table.rows.at(-1), table.lines.at(-1)]).toEqual([["", "1, 2"], 10_001]);
  });

  it.each([
    ['{"a":1}\n{"a":2}\n{"a":}\n', /line 3 is not valid JSON/],
    ['[\n{"a":1},\n{"a":2 "b":3}\n]', /line 3 is not valid JSON/],
    ['{"a":1}\n{"a":2}\n3\n', /line 3 is not an object/],
    ['{"a":[1,2],"b":[3]}', /"b" has 1 values, but "a" has 2/],
    ["[]", /no columns/],
  ])("refuses %j", async (text, message) => {
    await expect(read(text)).rejects.toThrow(message);
  });
});

describe("rows in memory", () => {
  it("come as records or as columns, and keep empty rows and awkward names", () => {
    const grid = [
      ["__proto__", "constructor"],
      ["1", "2020-01-01"],
      ["", ""],
    ];
    const day = new Date("2020-01-01");
    expect(gridOf(tableFromRows([{ ["__proto__"]: 1, constructor: day }, {}]))).toEqual(grid);
    const columns = { ["__proto__"]: Float64Array.of(1, NaN), constructor: [day, undefined] };
    expect(gridOf(tableFromRows(columns))).toEqual(grid);
  });

  it("are refused in any other shape", () => {
    expect(() => tableFromRows([[1, 2]])).toThrow("row 1 is not an object");
    expect(() => tableFromRows({ a: 1 } as never)).toThrow("array of objects");
  });
});
