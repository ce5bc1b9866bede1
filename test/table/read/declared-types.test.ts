import { parquetWriteBuffer } from "hyparquet-writer";
import { describe, expect, it } from "vitest";
import { surveyTable } from "../../../src/schema/survey/survey.js";
import { loadTable, openTable } from "../../../src/table/open.js";
import type { LoadedTable } from "../../../src/table/table.js";
import { fixture, gridOf, read, save } from "../files.js";

const columnsOf = ({ columns, rows }: LoadedTable) =>
  Object.fromEntries(columns.map((name, at) => [name, rows.map((row) => row[at])]));
const load = async (name: string) => columnsOf(await loadTable(fixture(name)));

describe.each(["parquet", "arrow"])("%s", (format) => {
  it("gives local times, durations and the beginnings of periods", async () => {
    expect(await load(`pandas-times.${format}`)).toMatchObject({
      ns: ["2024-03-31 00:15:00.123", "2024-03-31 01:15:00", "1950-01-01"],
      // Berlin's clocks went forward between the first two.
      ber: [
        "2024-03-31T01:15:00.123+01:00",
        "2024-03-31T03:15:00+02:00",
        "1950-01-01T01:00:00+01:00",
      ],
      fix: [
        "2024-03-31T00:15:00.123-03:30",
        "2024-03-31T01:15:00-03:30",
        "1950-01-01T00:00:00-03:30",
      ],
      d: ["PT25H54M0.5S", "-PT5S", "PT0S"],
      // As pandas' `start_time` gives them.
      "Q-MAR": ["2020-04", "2020-07", "2020-10"],
      Y: ["2020", "2021", "2022"],
      "Y-JUN": ["2019-07", "2020-07", "2021-07"],
      "W-WED": ["2020-05-14", "2020-05-21", "2020-05-28"],
      h: ["2020-05-15", "2020-05-15 01:00:00", "2020-05-15 02:00:00"],
      B: ["2020-05-15", "2020-05-18", "2020-05-19"],
    });
  });

  it("neither rounds, clamps nor garbles an odd column, and says what it leaves out", async () => {
    const table = await loadTable(fixture(`pyarrow-odd.${format}`));
    expect(columnsOf(table)).toMatchObject({
      dec: ["12345678901234567890.123456789", "-0.5", "100"],
      bin: ["0xff00", "text", ""],
      u: Array(3).fill("00010203-0405-0607-0809-0a0b0c0d0e0f"),
      u64: [String(2n ** 64n - 1n), "0", ""],
      far: ["-000221-09-04T00:00:00.000Z", "9999-12-31", "+010183-09-21T00:00:00.000Z"],
      ts: ["infinity", "1970-01-01", "-infinity"],
      lt: ["t: 01:02:00, d: PT24H", "", ""],
      l8: ["1, 2", "3", ""],
      m: ["a: 2020-01-01", "", ""],
      j: ['{"a":1}', "nope", ""],
      "st.d": ["PT48H", "", ""],
      "st.z.q": ["1.5", "", ""],
    });
    expect(table.notes).toEqual([expect.stringContaining('"bin" holds binary data')]);
  });

  it("reads Polars' wide integers and the order of its enums", async () => {
    const table = await loadTable(fixture(`polars-types.${format}`));
    expect(columnsOf(table)).toMatchObject({
      i: ["-1", String(2n ** 70n), ""],
      li: ["1, -2", "", ""],
    });
    expect(table.hints.declared?.get("e")).toEqual({
      type: "ordinal",
      levels: ["lo", "é;x", "mid", "hi"],
    });
  });

  it("types columns as the file declares, unless the user says otherwise", async () => {
    const table = await openTable(fixture(`pandas-categories.${format}`));
    const [ordered, codes] = (await surveyTable(table)).transforms.columns;
    expect([ordered.type, codes.type]).toEqual(["ordinal", "categorical"]);
    const { levels, order } = ordered.coding as { levels: string[]; order: number[] };
    expect(order.map((code) => levels[code])).toEqual(["lo", "unused", "mid", "hi"]);
    const codebook = { columns: [{ name: "n", type: "real" as const }], others: "guess" as const };
    expect((await surveyTable(table, { codebook })).transforms.columns[1].type).toBe("real");
  });

  it("restores pandas' named range as the id, and joins names of two levels", async () => {
    const path = fixture(`pandas-range.${format}`);
    expect(gridOf(await loadTable(path)).join(" / ")).toBe(
      "shop,sales 2022,sales 2023 / 70,1,2 / 80,3,4",
    );
    expect((await surveyTable(await openTable(path))).transforms.idColumn).toBe("shop");
  });
});

it("takes numbers of one width for codes where the file chose to keep them as text", async () => {
  const typesOf = async (input: string) =>
    (await surveyTable(await openTable(input))).transforms.columns.map(({ type }) => type);
  const zips = Array.from({ length: 200 }, (_, row) => String(10_001 + 997 * (row % 40)));
  const sizes = zips.map((_, row) => 0.5 + row);
  const parquetOf = (data: unknown[]) => {
    const columnData = [
      { name: "site", data: zips },
      { name: "x", data },
    ];
    return save(Buffer.from(parquetWriteBuffer({ columnData })));
  };
  expect(await typesOf(parquetOf(sizes))).toEqual(["categorical", "real"]);
  expect(await typesOf(parquetOf(sizes.map(String)))).toEqual(["real", "real"]);
  expect(await typesOf(fixture("openpyxl-codes.xlsx"))).toEqual(["categorical", "real"]);
});

it("reads Spark's timestamps on both sides of 1970", async () => {
  expect((await load("pyarrow-int96.parquet")).t).toEqual([
    "9999-12-31",
    "0001-01-02",
    "1969-12-31 23:00:00",
  ]);
});

it("keeps apart two Parquet columns of one name", async () => {
  expect(await load("pyarrow-repeated.parquet")).toEqual({ a: ["1", "2"], a_2: ["x", "y"] });
});

it("reads decimals of negative scale, and intervals", async () => {
  expect((await load("pyarrow-hundreds.arrow")).neg).toEqual(["1200"]);
  expect((await load("pyarrow-odd.arrow")).iv).toEqual(["P1MT48H0.000003S", "PT5S", ""]);
  const bytes = Buffer.from(
    parquetWriteBuffer({
      columnData: [{ name: "iv", data: [new Uint8Array(Int32Array.of(0, 1, 1500).buffer)] }],
      schema: [
        { name: "root", num_children: 1 },
        {
          name: "iv",
          type: "FIXED_LEN_BYTE_ARRAY",
          type_length: 12,
          converted_type: "INTERVAL",
          repetition_type: "REQUIRED",
        },
      ],
    }),
  );
  expect((await read(bytes)).rows).toEqual([["PT24H1.5S"]]);
});

describe("a workbook", () => {
  it("is read by its number formats, from its visible sheet, past sheets that are charts", async () => {
    const table = await loadTable(fixture("openpyxl-formats.xlsx"));
    expect(table.rows[0]).toEqual(
      (
        "13.5%|12.5|001-23-4567|PT14M24S|PT2H24M|12:00:00|30:00:00|2020-06-18|1898-12-30|2.5|3.25|007|" +
        "PT1452H|#####|1e-7|2023-03-15 18:00:00|06:00:00|1234|07"
      ).split("|"),
    );
    expect(table.notes[0]).toContain('the hidden "Lookup", use --sheet');
    expect(
      (await loadTable(fixture("openpyxl-formats.xlsx"), { sheet: "Lookup", header: 0 })).rows,
    ).toHaveLength(50);
    await expect(loadTable(fixture("openpyxl-formats.xlsx"), { sheet: "C0" })).rejects.toThrow(
      "no cells",
    );
  });

  it("may count its days from 1904", async () => {
    expect(await load("openpyxl-1904.xlsx")).toEqual({
      day: ["2021-05-06"],
      at: ["08:15:00"],
      took: ["-PT30H"],
    });
  });

  it("may have a stray format in its last column", async () => {
    expect((await load("openpyxl-stray-format.xlsx")).a).toHaveLength(1500);
  });
});

it.each([
  ["<stata_dta><header>", /Stata.*read_stata/],
  ["\x72\x02\x01\0\x03\0\0\0", /Stata/],
  ["$FL2@(#) SPSS DATA FILE", /SPSS.*read_spss/],
  ["HEADER RECORD*******LIBRARY", /SAS.*read_sas/],
])("refuses %j by name", async (start, message) => {
  await expect(read(start)).rejects.toThrow(message);
});
