import { describe, expect, it } from "vitest";
import { tableFromRows } from "../../../src/table/memory.js";
import type { ReadOptions } from "../../../src/table/read-options.js";
import { formatInstant, parseDate } from "../../../src/table/spelling/date.js";
import { read, survey } from "../files.js";

/** The survey of the first of some columns, whose cells are separated by bars. */
function settle(columns: string[], options?: ReadOptions) {
  const data = Object.fromEntries(columns.map((cells, at) => [`c${at}`, cells.split("|")]));
  return survey(tableFromRows(data, options))[0];
}

describe("the decimal mark", () => {
  it.each([
    [["1,234|2,5"], ","],
    [["1,234|2,192,098"], "."],
    [["1.234|1.234.567"], ","],
    [["1.234|5.678"], "."],
    [["1,234|5,678", "2,5|1"], ","],
  ])("is settled from %j", (columns, decimal) => {
    expect(settle(columns)).toMatchObject({ spelling: { number: { decimal } }, notes: [] });
  });

  it("is reported with its flag when nothing settles it, or cells disagree", async () => {
    expect(settle(["1,234|5,678"]).notes[0]).toMatch(/"c0".*read as 1234.*--decimal ","/);
    expect(settle(["1,234|2,5|2.5|3.5"]).notes[0]).toMatch(/both "2.5" and "2,5"/);
    expect(settle(["1,234"], { decimal: "," })).toMatchObject({
      spelling: { number: { decimal: "," } },
      notes: [],
    });
    expect(survey(await read("a;b\n1,234;1\n"))[0].notes[0]).toMatch(
      /read as 1.234.*--decimal "."/,
    );
  });
});

describe("dates", () => {
  it.each([
    [["01/02/2024|13/02/2024"], "2024-02-01"],
    [["01/02/2024|02/13/2024"], "2024-01-02"],
    [["01/02/2024|03/04/2024", "31/12/2020|"], "2024-02-01"],
    [["01/02/03|99/12/31|02/03/04"], "2001-02-03"],
    [["1/13/55|1/13/68|1/13/70|1/13/99|1/13/03"], "1955-01-13"],
    [["1/13/23|1/13/77|1/13/99|1/13/09"], "2023-01-13"],
  ])("are settled from %j", (columns, day) => {
    const { spelling, notes } = settle(columns);
    expect([formatInstant(parseDate(columns[0].split("|")[0], spelling.date)), notes]).toEqual([
      day,
      [],
    ]);
  });

  it("are reported when the order or the century is in doubt", () => {
    expect(settle(["01/02/2024|03/04/2024"]).notes[0]).toMatch(/2024-01-02.*--date-order dmy/);
    expect(settle(["01.02.2024|03.04.2024"]).notes[0]).toMatch(/2024-02-01.*--date-order mdy/);
    expect(settle(["1/13/45|1/13/55"]).notes[0]).toContain("2055");
  });

  it("have the finest precision that a value needs", () => {
    expect(settle(["2020-01-01 00:00:00|2020-01-02"]).spelling.date.precision).toBe("day");
    expect(settle(["2020-01-01 10:00:05|2020-01-02"]).spelling.date.precision).toBe("second");
  });
});

describe("missing values", () => {
  it.each([
    ["1|2|NA|None|***|n/a|-", ["***", "-", "NA", "None", "n/a"]],
    ["Brick|None|NA|?", ["?", "NA"]],
    ["TA|Gd|Ex|NA", ["NA"]],
    ["TX|NY|CA|WA|NA", ["NA"]],
    ["Na|Cl|Nan|Null", []],
    ["+|-", []],
    ["ZA|DE|US|NA", []],
    ["EU|AS|AF|OC|NA", []],
  ])("in %s are %j", (cells, missing) => {
    const { spelling, counts } = settle([cells]);
    expect([spelling.missing, counts.missing]).toEqual([missing, missing.length]);
  });

  it("follow the flags, which a note names", () => {
    expect(settle(["ZA|DE|US|NA"]).notes[0]).toContain("--missing NA");
    expect(settle(["ZA|DE|US|NA"], { missing: ["NA"] }).counts.missing).toBe(1);
    expect(settle(["Low|NA"], { notMissing: ["NA"] }).counts.missing).toBe(0);
  });
});

it("points out mixed currencies", () => {
  expect(settle(["$5|€6"]).notes[0]).toContain("$ and €");
});
