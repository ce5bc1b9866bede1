import fc from "fast-check";
import { afterEach, describe, expect, it, vi } from "vitest";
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
