import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
import type { CellCondition } from "../../src/schema/codec.js";
import type { DateCoding } from "../../src/schema/transforms.js";
import { matches, survey, surveyColumn, times } from "./helpers.js";

const DAY = 86_400_000;
const spell = (instant: number) => new Date(instant).toISOString().slice(0, 19).replace("T", " ");
const starts = times(40, (row) => Date.UTC(2019, 2, 1) + row * 61_003_000);
const TRIPS = {
  start: starts.map(spell),
  end: starts.map((start, row) => spell(start + row * 45_000)),
};

afterEach(() => vi.unstubAllEnvs());

describe("a date column", () => {
  it("becomes an instant, four parts and a gap to each other date", async () => {
    const { features } = (await survey(TRIPS)).codec;
    const parts = ["day", "hour", "month", "weekday"];
    expect(features.map(({ name, model }) => `${model} ${name}`)).toEqual([
      ...["end", "start"].flatMap((column) => parts.map((part) => `dpd ${column}.${part}`)),
      ...["nich end", "nich end.since.start", "nich start"],
    ]);
    expect(features.find(({ name }) => name === "end.since.start")).toMatchObject({
      lower: 0,
      step: 1 / 86_400,
    });
  });

  it.each(["UTC", "Pacific/Auckland", "America/Los_Angeles"])(
    "reads any spelling the same in %s",
    async (zone) => {
      vi.stubEnv("TZ", zone);
      const { roundTrip } = await surveyColumn(TRIPS.start);
      const spellings = [
        "7pm, March 3, 1985",
        "1985-03-03T20:00:00+01:00",
        new Date(Date.UTC(1985, 2, 3, 19)),
      ];
      expect(spellings.map(roundTrip)).toEqual(times(3, () => "1985-03-03 19:00:00"));
    },
  );

  it("steps by months when every date begins one", async () => {
    const months = times(30, (month) => spell(Date.UTC(2001, month)).slice(0, 10));
    const { roundTrip, drawn, column, encode } = await surveyColumn(months);
    expect(months.map(roundTrip)).toEqual(months);
    expect(drawn(Date.UTC(2002, 1, 9) / DAY)).toBe("2002-02-01");
    const event = column.event({ range: { gt: "2001-02-10", lte: "2001-04-01" } });
    expect(months.filter((month) => matches(event, encode(month)))).toEqual([
      "2001-03-01",
      "2001-04-01",
    ]);
  });

  it("moves a draw to its drawn weekday and hour", async () => {
    const mondays = times(60, (week) => spell(Date.UTC(2020, 0, 6 + 7 * week, 9)));
    const { codec, column, encode, feature } = await surveyColumn(mondays);
    const row = encode("2020-06-15 09:00");
    row[codec.features.indexOf(feature)] += 2.4;
    codec.settle(row);
    expect(column.decode(row)).toBe("2020-06-15 09:00");
  });
});

describe("two dates", () => {
  it("are never drawn in an order that the rows lack, whichever is given", async () => {
    const { codec } = await survey(TRIPS);
    const idOf = (name: string) => codec.features.findIndex((feature) => feature.name === name);
    const noise = fc.double({ min: -30, max: 30, noNaN: true });
    const known = fc.constantFrom({}, { start: TRIPS.start[9] }, { end: TRIPS.end[9] });
    fc.assert(
      fc.property(noise, noise, fc.nat(3600), known, (early, late, seconds, record) => {
        const row = codec.encode({ start: TRIPS.start[20], end: TRIPS.end[30] });
        row[idOf("start")] += early;
        row[idOf("end")] += late;
        row[idOf("end.since.start")] = (seconds - 0.4) / 86_400;
        codec.settle(row, codec.encode(record));
        const [start, end] = ["start", "end"].map((name) => String(codec.column(name).decode(row)));
        expect({ start, end }).toMatchObject(record);
        expect(Date.parse(`${end}Z`) - Date.parse(`${start}Z`)).toBe(1000 * seconds);
      }),
      { seed: 1 },
    );
  });

  it("give their gap as a condition and as a target", async () => {
    const { codec } = await survey(TRIPS);
    const record = { start: "2019-03-05 10:00:00", end: "2019-03-05 10:20:00" };
    const row = codec.encode(record);
    const [all] = codec.event(
      Object.entries(record).map(([name, value]) => [name, { value }] as const),
    );
    expect([all.length, matches([all], row)]).toEqual([codec.features.length, 1]);
    const { featureId, offset, scale, valueOf } = codec
      .column("start")
      .target(codec.encode({ end: record.end })).numeric!;
    expect(codec.features[featureId].name).toBe("end.since.start");
    expect(valueOf(offset + scale * row[featureId])).toBe(record.start);
  });
});

describe("local time", () => {
  /** 09:00 on every ninth day in New York, where summer time ran from 14 March to 7 November. */
  const mornings = times(40, (row) => {
    const day = spell(Date.UTC(2021, 0, 1 + 9 * row)).slice(0, 10);
    return `${day} 09:00${day >= "2021-03-14" && day < "2021-11-07" ? "-04:00" : "-05:00"}`;
  });

  it("has its own hours, and follows daylight saving", async () => {
    const { transforms, roundTrip } = await surveyColumn(mornings);
    const { style, parts } = transforms.columns[0].coding as DateCoding;
    expect([style.zone, parts.at(-1)?.levels]).toEqual(["America/New_York", [9]]);
    expect(mornings.map(roundTrip)).toEqual(mornings);
    const asked = ["2030-07-01 09:00", "2021-11-07T05:00:00Z", new Date("2021-11-07T06:00:00Z")];
    expect(asked.map(roundTrip)).toEqual([
      "2030-07-01 09:00-04:00",
      "2021-11-07 01:00-04:00",
      "2021-11-07 01:00-05:00",
    ]);
  });

  it("keeps each offset where no one zone has them all", async () => {
    const cells = times(
      40,
      (row) => `2021-03-${10 + (row % 19)} 09:00${["+05:30", "-08:00"][row % 2]}`,
    );
    expect(cells.map((await surveyColumn(cells)).roundTrip)).toEqual(cells);
  });

  it("is that of a declared zone", async () => {
    const { roundTrip } = await surveyColumn(["2021-06-01T23:00:00Z", "2021-06-03T00:00:00Z"], {
      zone: "Asia/Tokyo",
    });
    expect(roundTrip("2021-06-01T23:00:00Z")).toBe("2021-06-02 08:00+09:00");
    await expect(surveyColumn(mornings, { zone: "Mars" })).rejects.toThrow("must be a time zone");
  });

  it("keeps the order of dates in two zones", async () => {
    const at = (hour: string) => times(20, (row) => `2021-03-${10 + row} ${hour}`);
    const { codec } = await survey({ leaves: at("10:00+09:00"), lands: at("03:00-08:00") });
    const gap = codec.features.findIndex(({ name }) => name === "lands.since.leaves");
    const row = codec.encode({ leaves: "2021-03-12 10:00", lands: "2021-03-12 01:00Z" });
    expect(row[gap]).toBeCloseTo(codec.features[gap].lower!, 9);
  });
});

it("cuts the circle of a day where it is quiet", async () => {
  const cells = times(36, (row) => spell(Date.UTC(2020, 0, 1, 22, 5 * row)).slice(11, 16));
  const { column, encode, feature, codec } = await surveyColumn(cells);
  const [before, after] = ["23:55", "00:05"].map(
    (cell) => encode(cell)[codec.features.indexOf(feature)],
  );
  expect(after - before).toBeCloseTo(10 / 1440, 9);
  const event = column.event({ range: { gte: "23:55", lte: "00:05" } });
  expect(cells.filter((cell) => matches(event, encode(cell)))).toEqual(["23:55", "00:00", "00:05"]);
});

it("reads numbers that are declared dates as a spreadsheet's days, or as seconds", async () => {
  expect((await surveyColumn([44_197, 44_725.5], "date")).roundTrip(44_725.5)).toBe(
    "2022-06-13 12:00",
  );
  expect((await surveyColumn([1.6e9, 1_700_000_001], "date")).roundTrip(1.6e9)).toBe(
    "2020-09-13 12:26:40",
  );
  const { transforms } = await surveyColumn(times(30, (row) => 44_000 + 7 * row + (row % 2)));
  expect(transforms.columns[0].remarks).toEqual([expect.stringContaining("declare it date")]);
});

it.each<[CellCondition, (day: string) => boolean]>([
  [{ range: { lte: "2019-03-15" } }, (day) => day <= "2019-03-15"],
  [{ range: { lt: "2019-03-15" } }, (day) => day < "2019-03-15"],
  [{ range: { gt: "2019-03-15" } }, (day) => day > "2019-03-15"],
  [{ range: { gte: "2019-03-15", lte: "2019-03" } }, (day) => day >= "2019-03-15"],
  [{ range: { lte: new Date("2019-03-15") } }, (day) => day < "2019-03-15"],
  [{ oneOf: ["2019-03-15", "March 15, 2019"] }, (day) => day === "2019-03-15"],
])("takes a date without a time as that whole day: %j", async (condition, holds) => {
  const { column, encode } = await surveyColumn(TRIPS.start);
  expect(TRIPS.start.map((cell) => matches(column.event(condition), encode(cell)))).toEqual(
    TRIPS.start.map((cell) => Number(holds(cell.slice(0, 10)))),
  );
});
