import fc from "fast-check";
import { describe, expect, it, vi } from "vitest";
import { formatDate, parseDate } from "../../../src/table/spelling/date.js";
import { formatPercent, parseNumber } from "../../../src/table/spelling/number.js";

vi.stubEnv("TZ", "Pacific/Auckland");

describe("numbers", () => {
  it.each(
    Object.entries({
      ...{ "-.18": -0.18, "5.": 5, "1E+3": 1000, "+13%": 0.13, "0.7 %": 0.007, "１２．５": 12.5 },
      ...{ "3,995.383": 3995.383, "1,234": 1234, "12,34,567": 1234567, "1'234.5": 1234.5 },
      ...{
        "2,5": 2.5,
        "1.234,5": 1234.5,
        "1\u00a0234,5": 1234.5,
        "0,123": 0.123,
        "1,5E-3": 0.0015,
      },
      ...{ "$1,200": 1200, "-$5": -5, "$-5": -5, "($5)": -5, "$(5)": -5, "5 €": 5, "CHF 7": 7 },
      ...{ "(2.5)": -2.5, "2.5-": -2.5, "−4": -4 },
    }),
  )("reads %s", (cell, value) => expect(parseNumber(cell)).toBe(value));

  it("lets the decimal mark decide what could be either", () => {
    expect(["1,234", "1.234", "2.5"].map((cell) => parseNumber(cell, ","))).toEqual([
      1.234, 1234, 2.5,
    ]);
  });

  it.each([
    "",
    "''",
    ".",
    "-",
    "nan",
    "Infinity",
    "1e999",
    "0x10",
    "1_000",
    "1,2,3",
    "1.2.3",
    "12 34",
    "1-2",
    "--1",
    "(5",
    "$5%",
    "5 kg",
  ])("does not read %j", (cell) => expect(parseNumber(cell)).toBeNaN());

  it("reads what Intl writes in several locales, and its own percentages", () => {
    const marks = {
      "en-US": ".",
      "en-IN": ".",
      "de-CH": ".",
      "de-DE": ",",
      "fr-FR": ",",
      "sv-SE": ",",
    } as const;
    const formats = Object.entries(marks).map(
      ([locale, mark]) => [new Intl.NumberFormat(locale), mark] as const,
    );
    const property = fc.property(fc.integer({ min: -1e12, max: 1e12 }), (thousandths) => {
      const value = thousandths / 1000;
      for (const [format, mark] of formats)
        expect(parseNumber(format.format(value), mark)).toBe(value);
      expect(parseNumber(formatPercent(value))).toBe(value);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe("dates", () => {
  it.each([
    ["7pm, March 3, 1985", "1985-03-03T19:00Z"],
    ["Sunday the 3rd of March 1985 at 12:05 a.m.", "1985-03-03T00:05Z"],
    ["Sun Mar  3 19:00:07 EST 1985", "1985-03-04T00:00:07Z"],
    ["Sun Mar 03 1985 19:00:00 GMT+0100 (Central European Time)", "1985-03-03T18:00Z"],
    ["1985-03-03T19:00:00.1239+05:30", "1985-03-03T13:30:00.123Z"],
    ["1985-03-03 19:00:00-0800", "1985-03-04T03:00Z"],
    ["2021-09-26 02:30", "2021-09-26T02:30Z"],
    ["03-Mar-85", "1985-03-03"],
    ["03MAR1985", "1985-03-03"],
    ["3. März 1985", "1985-03-03"],
    ["1er août 1985", "1985-08-01"],
    ["1985年3月4日", "1985-03-04"],
    ["1985/3/4", "1985-03-04"],
    ["19850304", "1985-03-04"],
    ["19850304T101500Z", "1985-03-04T10:15Z"],
    ["3/4/85 noon", "1985-03-04T12:00Z"],
    ["31.01.2024", "2024-01-31"],
    ["13/03/2004 18.00.00", "2004-03-13T18:00Z"],
    ["March 1985", "1985-03-01"],
    ["1985-03", "1985-03-01"],
    ["0050-01-01", "0050-01-01"],
  ])("reads %s", (cell, iso) => expect(parseDate(cell)).toBe(Date.parse(iso)));

  it.each([
    "2021-02-29",
    "1900-02-29",
    "13/13/2020",
    "March 3",
    "May",
    "1985",
    "1.2.3",
    "18.00.00",
    "2020-01-01 25:00",
    "Route 66 May",
    "10:30",
  ])("does not read %j", (cell) => expect(parseDate(cell)).toBeNaN());

  it("reads and writes a time of day in a column of them", () => {
    const style = { timeOnly: true, precision: "minute" } as const;
    expect(formatDate(parseDate("6:05 PM", style), style)).toBe("18:05");
  });

  it("reads what Intl writes, and what it writes itself", () => {
    const formats = (["en-US", "en-GB", "de-DE"] as const).flatMap((locale) =>
      (["short", "medium", "long"] as const).map((dateStyle) => ({
        format: new Intl.DateTimeFormat(locale, {
          dateStyle,
          timeStyle: "medium",
          timeZone: "UTC",
        }),
        order: locale === "en-US" ? ("mdy" as const) : ("dmy" as const),
      })),
    );
    const property = fc.property(fc.integer({ min: 0, max: 3e9 }), (seconds) => {
      const instant = 1000 * seconds;
      for (const { format, order } of formats)
        expect(parseDate(format.format(instant), { order })).toBe(instant);
      expect(parseDate(formatDate(instant, { precision: "second", timeOnly: false }))).toBe(
        instant,
      );
    });
    fc.assert(property, { seed: 2 });
  });
});
