import { describe, expect, it } from "vitest";
import { fit, type FitOptions } from "../../src/index.js";
import { Random } from "../../src/model/random.js";
import { type Columns, repeat, times } from "./helpers.js";

const quickFit = (columns: Columns, options: FitOptions = {}) =>
  fit(columns, { samples: 1, passes: 10, seed: 1, ...options });

type Model = Awaited<ReturnType<typeof fit>>;
const drawsOf = (model: Model, column: string, count = 500) =>
  model.simulate([column], { count, seed: 2 }).map((row) => row[column]);

describe("small inputs that break tools of this kind", () => {
  it("scores constant, empty and nearly empty columns, and draws a constant as itself", async () => {
    const columns = {
      five: times(1000, () => 5),
      none: times(1000, () => null),
      noLevel: times(1000, () => null),
      noDate: times(1000, () => null),
      lone: times(1000, (row) => (row === 3 ? 2.5 : null)),
    };
    const schema = {
      five: "real",
      none: "real",
      noLevel: "categorical",
      noDate: "date",
      lone: "real",
    };
    const model = await quickFit(columns, { schema, passes: 2 });
    const rows = [
      { five: 5, lone: 2.5 },
      { five: 6 },
      { none: 1 },
      { noLevel: "a" },
      { noDate: "2020-01-01" },
    ];
    const scores = rows.map((row) => model.logp(row));
    expect(scores.filter(Number.isFinite)).toHaveLength(rows.length);
    expect(scores[1]).toBeLessThan(scores[0] - 10);
    expect(new Set([...drawsOf(model, "five"), ...drawsOf(model, "lone")])).toEqual(
      new Set([5, 2.5]),
    );
  });

  it("fits one row", async () => {
    const model = await quickFit({ size: [1.5], colour: ["red"] });
    expect(model.simulate(["size", "colour"], { count: 1 })).toEqual([
      { size: 1.5, colour: "red" },
    ]);
  });

  it("finds the same structure in reals of any size or offset", async () => {
    const random = new Random(4);
    const side = times(120, (row) => (row % 2 ? "high" : "low"));
    const x = side.map((each) => Math.round(100 * ((each === "high" ? 3 : -3) + random.normal())));
    const cells = {
      tiny: (n: number) => Number(`${n}e-148`),
      huge: (n: number) => Number(`${n}e148`),
      offset: (n: number) => Number((1e9 + n / 1e4).toFixed(4)),
    };
    for (const cell of Object.values(cells)) {
      const model = await quickFit({ side, x: x.map(cell) }, { passes: 30 });
      for (const [at, value] of [
        [300, "high"],
        [-300, "low"],
      ] as const) {
        const prediction = model.predict("side", { given: { x: cell(at) } });
        expect([prediction.value, Number(prediction.probability) > 0.9]).toEqual([value, true]);
      }
    }
  });

  it("scores and draws large counts", async () => {
    const columns = {
      some: repeat(5, [200, 1e6, 210, 999_000]),
      vast: repeat(5, [200, 1e6, 2 ** 31, 2 ** 32 + 1]),
    };
    const model = await quickFit(columns, { schema: { some: "count", vast: "count" } });
    expect(Number.isFinite(model.logp({ some: 1e6, vast: 2 ** 32 + 1 }))).toBe(true);
    const draws = [...drawsOf(model, "some"), ...drawsOf(model, "vast")] as number[];
    expect(draws.filter((count) => !Number.isInteger(count) || count < 0)).toEqual([]);
    expect(Math.max(...draws)).toBeGreaterThan(2 ** 31);
  });

  it("keeps draws on their step and within their bounds, and zeros exact", async () => {
    const model = await quickFit({
      digit: times(200, (row) => row % 10),
      price: times(200, (row) => ((row * 7919) % 5000) / 100),
      spike: times(200, (row) => (row % 2 ? 0 : 8 + (row % 147))),
    });
    expect(drawsOf(model, "digit").filter((x) => !/^\d+$/.test(String(x)))).toEqual([]);
    expect(drawsOf(model, "price").filter((x) => !/^\d+(\.\d\d?)?$/.test(String(x)))).toEqual([]);
    expect(drawsOf(model, "spike").filter((x) => x === 0).length / 500).toBeCloseTo(0.5, 0.7);
  });

  it("scores and draws declared levels that no row has", async () => {
    const levels = [..."abcdefg"];
    const model = await quickFit(
      { x: [..."abcde"] },
      { schema: { columns: [{ name: "x", levels }] } },
    );
    expect(levels.reduce((sum, x) => sum + Math.exp(model.logp({ x })), 0)).toBeCloseTo(1, 6);
    expect(new Set(drawsOf(model, "x", 5000))).toEqual(new Set(levels));
  });

  it("never takes an id for a position, and reports both lines of a repeated one", async () => {
    const model = await quickFit({
      id: [10, 20, 30, ...times(9, (row) => 40 + row)],
      x: times(12, (row) => row + 0.5),
    });
    expect(model.datum("10")).toMatchObject({ x: 0.5 });
    await expect(quickFit({ id: [10, 20, 10], x: [1.5, 2, 3] })).rejects.toThrow(
      /row 1\b.*row 3\b|row 3\b.*row 1\b/,
    );
  });

  it("never draws a trip that ends before it starts", async () => {
    const starts = times(80, (row) => Date.UTC(2019, 2, 1) + row * 31_003_000);
    const model = await quickFit({
      start: starts.map((at) => new Date(at)),
      end: starts.map((at, row) => new Date(at + (row % 9) * 61_000)),
    });
    const start = "2019-03-09 12:00:00";
    const trips = [
      ...model.simulate(["start", "end"], { count: 300, seed: 1 }),
      ...model.simulate(["start", "end"], { count: 300, seed: 1, given: { end: { lt: start } } }),
      ...model
        .simulate(["end"], { count: 300, seed: 1, given: { start } })
        .map(({ end }) => ({ start, end })),
    ];
    expect(trips.filter((trip) => String(trip.end) < String(trip.start))).toEqual([]);
    expect(model.predict("end", { given: { start } }).value).toMatch(/^2019-03-09 12:0/);
  });
});
