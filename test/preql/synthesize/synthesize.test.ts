import { describe, expect, it } from "vitest";
import { mean } from "../../../src/common/numbers.js";
import type { Random } from "../../../src/model/random.js";
import { Session } from "../../../src/preql/session.js";
import { RealTable } from "../../../src/preql/synthesize/real-table.js";
import { booking, type Made, made, rounded } from "../../rules/tables.js";
import { buildModel } from "../built-model.js";

/** With one group, the mixture knows no relation: each must come from the corrections or the rules. */
async function modelOf(rows: Made[], schema: object = {}) {
  const kinds = [[{ groups: rows.map(() => 0) }]];
  return (await buildModel(rows, { columns: {}, others: "guess", ...schema }, kinds)).model;
}

const numbers = (rows: Made[], name: string) => rows.map((row) => Number(row[name]));
const shareOf = (rows: Made[], test: (row: Made) => boolean) =>
  rows.filter(test).length / rows.length;

const real = made(600, (random, row) => ({
  ref: `B-${String(row + 1).padStart(4, "0")}`,
  ...booking(random, row),
  agent: row < 4 ? "lone agent" : `agent${random.below(4)}`,
  tip: row === 9 ? 5000 : row % 5 === 0 ? "" : rounded(20 * random.uniform()),
  memo: row % 3 === 0 ? "paid" : "due",
}));
const model = await modelOf(real, {
  columns: { ref: "id", memo: "unused" },
  rules: { add: ["tip <= price"] },
});
const rows = model.synthesize({ count: 3000 }) as Made[];

function expectRules(all: Made[]): void {
  for (const { city, country, arrive, leave, nights, price, total, car, parking, tip } of all) {
    expect(country).toBe(`country${Number(String(city).slice(4)) % 4}`);
    expect(String(leave) > String(arrive)).toBe(true);
    expect(total).toBeCloseTo(Number(nights) * Number(price), 6);
    expect(parking === null).toBe(car === false || car === "no");
    expect(Number(tip)).toBeLessThanOrEqual(Number(price));
  }
}

describe("shape", () => {
  it("has every column in order, and by default as many rows", () => {
    expect(Object.keys(rows[0])).toEqual(Object.keys(real[0]));
    expect(model.synthesize()).toHaveLength(600);
    expect(shareOf(rows, ({ memo }) => memo === "paid")).toBeCloseTo(1 / 3, 1);
  });

  it("goes on from the last id", () => {
    expect([rows[0].ref, rows[2999].ref]).toEqual(["B-0601", "B-3600"]);
  });

  it("has gaps at the real rate", () => {
    expect(shareOf(rows, ({ tip }) => tip === null)).toBeCloseTo(0.2, 1);
  });

  it("is seeded, and fewer rows are the beginning of more", () => {
    expect(model.synthesize({ count: 20 })).toEqual(rows.slice(0, 20));
    expect(model.synthesize({ count: 20, seed: 1 })).not.toEqual(rows.slice(0, 20));
  });
});

describe("rules", () => {
  it("keeps those found and those declared", () => expectRules(rows));

  it.each<[Made, (row: Made) => boolean]>([
    [{ country: "country1" }, ({ country }) => country === "country1"],
    [{ total: { gt: 500 }, nights: 6 }, ({ total, nights }) => Number(total) > 500 && nights === 6],
    [{ total: 300 }, ({ total }) => total === 300],
    [{ leave: "2022-06-01" }, ({ leave }) => leave === "2022-06-01"],
    [{ car: "no" }, ({ parking }) => parking === null],
  ])("keeps them given %j", (given, isMet) => {
    const own = model.synthesize({ count: 200, given: given as never }) as Made[];
    expect(own.filter(isMet)).toHaveLength(200);
    expectRules(own);
  });

  it("mends a near miss of an order by a small margin", async () => {
    const bills = made(600, (random, row) => {
      const [months, rate] = [
        row % 3 === 0 ? 1 : 2 + random.below(60),
        rounded(20 + 80 * random.uniform()),
      ];
      return {
        months,
        paid: rounded(rate * (1 + (months - 1) * (0.8 + 0.4 * random.uniform()))),
        rate,
      };
    });
    const own = await modelOf(bills, { rules: { add: ["paid >= rate"] } });
    const first = own.synthesize({ count: 900 }).filter(({ months }) => months === 1);
    expect(shareOf(first, ({ paid }) => Number(paid) < 200)).toBeGreaterThan(0.9);
  });

  it("leaves the share of rare keys with the value that they fix", async () => {
    const zones = made(800, (random, row) => {
      const zone = row % 4 === 0 ? 100 + Math.floor(row / 12) : random.below(10);
      return { zone: `zone${zone}`, borough: zone >= 9 ? "outer" : "inner", size: random.below(3) };
    });
    const own = await modelOf(zones, { columns: { zone: "categorical" } });
    const isOuter = ({ borough }: Made) => borough === "outer";
    const ours = own.synthesize({ count: 3000, onWarning() {} });
    expect(shareOf(ours, isOuter)).toBeCloseTo(shareOf(zones, isOuter), 1);
  });

  it("refuses conditions that contradict one", () => {
    const given = { city: "city1", country: "country2" };
    expect(() => model.synthesize({ given })).toThrow(/No row can have.*city fixes country/);
  });
});

describe("what points at one person", () => {
  it("withholds a rare level, unless the least count allows it", () => {
    const agentsOf = (all: Made[]) => [...new Set(all.map(({ agent }) => agent))].sort();
    expect(agentsOf(rows)).toEqual(["agent0", "agent1", "agent2", "agent3"]);
    expect(agentsOf(model.synthesize({ count: 3000, minCount: 4 }))).toContain("lone agent");
    expect(() => model.synthesize({ given: { agent: "lone agent" } })).toThrow(/Fewer than 5/);
  });

  it.each(["price", "total", "tip"])("keeps %s within its fifth extremes", (name) => {
    const sortedOf = (all: Made[]) =>
      all.flatMap((row) => (typeof row[name] === "number" ? row[name] : [])).sort((a, b) => a - b);
    const [theirs, ours] = [sortedOf(real), sortedOf(rows)];
    expect(ours[0]).toBeGreaterThanOrEqual(theirs[4]);
    expect(ours.at(-1)).toBeLessThanOrEqual(theirs.at(-5)!);
  });

  it("piles no dates on the fifth from either end", async () => {
    const dayOf = (day: number) => new Date(Date.UTC(2000, 0, day)).toISOString().slice(0, 10);
    const staff = made(200, (random) => ({
      start: dayOf(random.below(9000)),
      pay: random.normal(),
    }));
    const ours = (await modelOf(staff)).synthesize({ count: 1000 });
    const [theirs, starts] = [staff, ours].map((all) =>
      all.map(({ start }) => String(start)).sort(),
    );
    expect([starts[0] >= theirs[4], starts[999] <= theirs[195]]).toEqual([true, true]);
    expect(
      starts.filter((start) => start === theirs[4] || start === theirs[195]).length,
    ).toBeLessThan(5);
  });

  it("repeats common rows and no rare one", async () => {
    const table = made(400, (random) =>
      Object.fromEntries([..."abcde"].map((name) => [name, "xxxyz"[random.below(5)]])),
    );
    const keyOf = (row: Made) => Object.values(row).join("");
    const copiesOf = (row: Made) => table.filter((each) => keyOf(each) === keyOf(row)).length;
    const copies = (await modelOf(table)).synthesize({ count: 500, onWarning() {} }).map(copiesOf);
    expect(copies.filter((count) => count > 0 && count < 5)).toEqual([]);
    expect(copies.filter((count) => count >= 5).length).toBeGreaterThan(100);
  });

  it("passes a strict audit for leaks and rules", () => {
    const { parts } = model.audit(rows.slice(0, 600) as never, { strict: true });
    const verdicts = Object.fromEntries(parts.map(({ part, verdict }) => [part, verdict]));
    expect(verdicts).toMatchObject({ rules: "pass", copies: "pass", "rare values": "pass" });
  });

  it("refuses a table too short to hide a row in", async () => {
    const short = await modelOf(made(8, (_, row) => ({ a: row % 2, b: row / 3 })));
    expect(() => short.synthesize()).toThrow(/8 rows, too few/);
  });
});

describe("weights", () => {
  const quiet = { onWarning() {} };
  const cells = made(6, (_, row) => ({ a: "xy"[row % 2], b: "pqr"[row % 3], w: 10 + row }));

  it("count towards k in a table of counts, with a warning", async () => {
    const warnings: string[] = [];
    const own = await modelOf(cells, { columns: { w: "weight" } });
    const ours = own.synthesize({ count: 200, onWarning: (text) => warnings.push(text) });
    expect(new Set(ours.map(({ b, w }) => `${b}${w}`))).toEqual(new Set(["p1", "q1", "r1"]));
    expect(warnings.join()).toMatch(/taken for counts/);
  });

  it("do not make one respondent's words common", async () => {
    const survey = made(100, (_, row) => ({
      job: row === 0 ? "astronaut" : "xy"[row % 2],
      remark: row === 0 ? "secret" : "fine",
      w: row === 0 ? 30 : 2,
    }));
    const own = await modelOf(survey, { columns: { remark: "unused", w: "weight" } });
    expect(JSON.stringify(own.synthesize(quiet))).not.toMatch(/astronaut|secret/);
  });

  it("do not make a short table long enough", async () => {
    const short = cells.map((row, at) => ({ ...row, size: at + 0.5 }));
    const own = await modelOf(short, { columns: { w: "weight", size: "real" } });
    expect(() => own.synthesize()).toThrow(/6 rows, too few/);
  });

  it("count a heavy row once in a stratum", async () => {
    const table = made(100, (random, row) => ({
      x: rounded(random.normal()),
      w: row === 0 ? 99 : 1,
    }));
    const schema = { columns: { w: "weight" }, others: "guess" };
    const { dataset } = await buildModel(table, schema, [[{ groups: table.map(() => 0) }]]);
    const resampled = new RealTable(new Session(dataset), 5);
    const copies = resampled.rows.filter((row) => row === 0);
    expect([copies.length, resampled.sizeOf(copies)]).toEqual([50, 1]);
  });
});

it("keeps a declared rule about an unused column of amounts", async () => {
  const table = made(300, (_, row) => ({ item: `item${row % 12}`, list: `$${5 + (row % 12)}.50` }));
  const own = await modelOf(table, {
    columns: { list: "unused" },
    rules: { add: ["item fixes list"] },
  });
  const pairsOf = (all: Made[]) => new Set(all.map(({ item, list }) => `${item} ${list}`));
  expect(pairsOf(own.synthesize() as Made[])).toEqual(pairsOf(table));
});

describe("relations that the mixture misses", async () => {
  const related = (random: Random): Made => {
    const [x, code] = [random.uniform(), 1 + random.below(5)];
    return {
      x: rounded(x, 4),
      curve: rounded(Math.sin(6 * x) + 0.2 * random.normal(), 4),
      fan: rounded((0.1 + x) ** 2 * random.normal(), 4),
      side: random.uniform() < (x > 0.5 ? 0.9 : 0.1) ? "high" : "low",
      code,
    };
  };
  const own = await modelOf(made(1500, related));
  const [fresh, ours] = [made(3000, related, 2), own.synthesize({ count: 3000 }) as Made[]];

  it.each<[string, (row: Made) => number]>([
    ["a curve", ({ x, curve }) => Math.abs(Number(curve) - Math.sin(6 * Number(x)))],
    ["a spread", ({ x, fan }) => Math.abs(Number(fan)) / (0.1 + Number(x)) ** 2],
    ["a class", ({ x, side }) => Number(Number(x) > 0.5 === (side === "high"))],
  ])("restores %s", (_, statistic) => {
    expect(mean(ours.map(statistic)) / mean(fresh.map(statistic))).toSatisfy(
      (ratio: number) => ratio > 0.85 && ratio < 1.2,
    );
  });

  it("carries a condition on a later column to an earlier one", () => {
    // E[x | high] = 0.9 × 0.75 + 0.1 × 0.25.
    const high = own.synthesize({ count: 1000, given: { side: "high" } });
    expect(mean(numbers(high, "x"))).toBeCloseTo(0.7, 1);
  });
});
