import { beforeAll, describe, expect, it } from "vitest";
import { type Conditions, fit, type Model } from "../../src/index.js";
import { Random } from "../../src/model/random.js";

const spell = (instant: number) => new Date(instant).toISOString().slice(0, 16).replace("T", " ");
const minutesOf = ({ start, end }: Record<string, unknown>) =>
  (Date.parse(`${end}Z`) - Date.parse(`${start}Z`)) / 60_000;

/** Eight weeks of 12 trips a day that begin from 08:00 to 17:59, never on a Sunday, and last 10 to 40 minutes. */
const random = new Random(1);
const ROWS = Array.from({ length: 8 * 6 * 12 }, (_, row) => {
  const day = 7 * (row % 8) + (Math.floor(row / 8) % 6);
  const start = Date.UTC(2021, 2, 1 + day, 8, random.below(600));
  const minutes = 10 + random.below(31);
  return {
    start: spell(start),
    end: spell(start + minutes * 60_000),
    fare: minutes + random.below(500) / 100,
  };
});

let model: Model;
beforeAll(async () => {
  model = await fit(ROWS, { samples: 2, passes: 20, threads: 1, seed: 1 });
}, 120_000);

const draws = (given: Conditions) =>
  model.simulate({ given, count: 2000, seed: 1, onWarning: () => undefined });
const shareOf = <Row>(rows: Row[], holds: (row: Row) => boolean) =>
  rows.filter(holds).length / rows.length;

describe("draws within ranges of dates", () => {
  it.each<[Conditions, first: string, last: string]>([
    [{ start: { lte: "2021-03-16" } }, "2021-03-01", "2021-03-16"],
    [{ start: "2021-03-16" }, "2021-03-16", "2021-03-16"],
    [{ start: { gte: "2021-03-10" }, end: { lte: "2021-03-17" } }, "2021-03-10", "2021-03-17"],
    [{ start: { gte: "2022-03-01", lte: "2022-03-09" } }, "2022-03-01", "2022-03-09"],
  ])("keep the rows' hours, weekdays and gaps: %j", (given, first, last) => {
    const rows = draws(given);
    const days = rows.map(({ start }) => String(start).slice(0, 10)).sort();
    expect([rows.length, days[0], days.at(-1)]).toEqual([2000, first, last]);
    expect(shareOf(rows, ({ start }) => / (?:0[89]|1[0-7]):/.test(String(start)))).toBeGreaterThan(
      0.97,
    );
    expect(shareOf(days, (day) => new Date(day).getUTCDay() === 0)).toBeLessThan(0.02);
    expect(Math.min(...rows.map(minutesOf))).toBeGreaterThanOrEqual(0);
    expect(shareOf(rows, (row) => minutesOf(row) <= 50)).toBeGreaterThan(0.95);
  });

  it("give a weekday that comes twice in the range twice its share", () => {
    const rows = draws({ start: { gte: "2021-03-22", lte: "2021-03-29" } });
    const mondays = shareOf(rows, ({ start }) => /-2[29] /.test(String(start)));
    expect(Math.abs(mondays - 2 / 7)).toBeLessThan(0.06);
  });

  it("are refused where the end would come before the start", () => {
    expect(() => draws({ start: { gte: "2021-03-20" }, end: { lte: "2021-03-10" } })).toThrow(
      "No row can have",
    );
  });
});

describe("a condition outside the fitted range", () => {
  it.each<Conditions>([
    { start: "2021-08-02 12:00" },
    { start: "2021-08-02" },
    { start: { lt: "2000-01-01" } },
  ])("predicts the bulk, with a warning: %j", (given) => {
    const warnings: string[] = [];
    const { value } = model.predict("fare", { given, onWarning: (text) => warnings.push(text) });
    expect(Math.abs(Number(value) - 27.5)).toBeLessThan(8);
    expect(warnings).toEqual([expect.stringContaining('"start" lies outside the range')]);
  });

  it.each<Conditions>([{ fare: Number.MAX_VALUE }, { fare: { gt: 1e6 } }])(
    "is answered from the nearer end: %j",
    (given) => {
      const start = "2031-01-06 12:00";
      const { value } = model.predict("end", {
        given: { ...given, start },
        onWarning: () => undefined,
      });
      expect(Math.abs(minutesOf({ start, end: value }) - 39)).toBeLessThan(5);
    },
  );
});

it("scores a row's date without a time as its midnight", () => {
  const logpOf = (start: string) => model.logp(undefined, { values: { start } });
  expect(logpOf("2021-03-16")).toBe(logpOf("2021-03-16 00:00"));
});
