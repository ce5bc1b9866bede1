import { describe, expect, it } from "vitest";
import { Random } from "../../../src/model/random.js";
import { aucOf } from "../../../src/preql/audit/detection.js";
import { mostByChance } from "../../../src/preql/audit/limits.js";
import { RowPoints } from "../../../src/preql/audit/points.js";
import { foldsOf } from "../../../src/preql/audit/pool.js";
import type { Audit } from "../../../src/preql/audit/types.js";
import { booking, type Made, made, rounded } from "../../rules/tables.js";
import { buildModel } from "../built-model.js";

/** Bookings with an id, a guest whom the model does not see, and agents of whom some are rare. */
const guests = (count: number, seed: number): Made[] =>
  made(
    count,
    (random, row) => ({
      ref: `R${seed}-${row}`,
      guest: `Ann Lee${seed}x${row}`,
      ...booking(random, row),
      agent: `agent${Math.floor(-8 * Math.log(1 - random.uniform()))}`,
    }),
    seed,
  );

async function modelOf(rows: Made[], schema: object = {}) {
  const kinds = [[{ groups: rows.map(() => 0) }]];
  return (await buildModel(rows, { columns: {}, others: "guess", ...schema }, kinds)).model;
}

const real = guests(400, 1);
const fresh = guests(300, 2);
const model = await modelOf(real, {
  columns: { ref: "id", guest: "unused" },
  rules: { add: ["price >= 5"] },
});
const failures = ({ parts }: Audit) => parts.flatMap(({ part, failed }) => (failed ? part : []));
const worstOf = ({ parts }: Audit, name: string) =>
  parts.find(({ part }) => part === name)!.worst[0];
const altered = (alter: (row: Made, at: number) => Made | false) =>
  fresh.map((row, at) => ({ ...row, ...alter(row, at) }));
const renamed = (rows: Made[]) =>
  rows.map((row, at) => ({ ...row, ref: `S${at}`, guest: `Bo Kim${at}` }));

it("passes fresh rows in every part", () => {
  for (let seed = 2; seed < 6; seed++) {
    const audit = model.audit(guests(seed % 2 ? 80 : 400, seed), { target: "total" });
    expect(audit.parts.filter(({ verdict }) => verdict !== "pass")).toEqual([]);
    expect(audit.passed).toBe(true);
  }
});

it("takes neither replaced names nor the pieces of fresh codes for a fault", async () => {
  const people = (given: string, seed: number) =>
    made(
      300,
      (random, row) => ({
        "full name": `${given} ${"ABC"[seed].repeat(2 + (row % 60))}`,
        token: [0, 1, 2].map(() => random.below(4096).toString(16)).join("-") + "-1",
        age: 20 + random.below(50),
        height: rounded(170 + 9 * random.normal()),
      }),
      seed,
    );
  const own = await modelOf(people("Ann", 1), {
    columns: { "full name": "text", token: "unused" },
  });
  const audit = own.audit(people("Bo", 2), { strict: true });
  const blamed = audit.parts.flatMap(({ failed, worst }) => (failed ? worst : []));
  expect(blamed.flatMap(({ columns }) => columns)).not.toContain("full name");
  expect(blamed.flatMap(({ columns }) => columns)).not.toContain("token");
});

describe("copies", () => {
  it("fails a copy under new names, which trees cannot tell from the table", () => {
    const audit = model.audit(renamed(real), { target: "total" });
    expect(audit.passed).toBe(false);
    expect(failures(audit)).toEqual(expect.arrayContaining(["closeness", "copies"]));
    expect(worstOf(audit, "copies").value).toBe(400);
    expect(worstOf(audit, "detection").value).toBeCloseTo(0.5, 1);
  });

  it("fails three copies among fresh rows, and names them", () => {
    const audit = model.audit([...fresh, ...renamed(real.slice(0, 3))]);
    expect(failures(audit)).toEqual(["copies"]);
    expect(worstOf(audit, "copies").detail).toContain("row 301, row 302, row 303");
  });

  it("fails a copy with light noise, even of a table whose rows are mostly repeated", async () => {
    const random = new Random(1);
    const noisy = (rows: Made[]) =>
      rows.map((row) => ({ ...row, price: rounded(Number(row.price) + 1 + random.uniform()) }));
    expect(failures(model.audit(noisy(renamed(real))))).toContain("closeness");
    const rows = made(200, booking);
    const repeated = await modelOf([...rows, ...rows.slice(0, 150)]);
    expect(failures(repeated.audit(noisy(rows)))).toContain("closeness");
  });

  it("detects a fault in a few of the rows though the rest are copies", () => {
    const rows = renamed(real).map((row, at) => (at % 3 ? row : { ...row, price: 900 }));
    // A third are told for sure and the rest not at all: 1/3 + 2/3 × 1/2.
    expect(worstOf(model.audit(rows), "detection").value).toBeCloseTo(2 / 3, 1);
  });

  it("does not take a match for a copy where every possible row is common", async () => {
    const flags = (seed: number) =>
      made(200, (random) => ({ a: `a${random.below(2)}`, b: `b${random.below(3)}` }), seed);
    expect(failures((await modelOf(flags(1))).audit(flags(2), { strict: true }))).toEqual([]);
  });
});

describe("likeness", () => {
  it("fails shuffled columns on all that ties them, and on no single column", () => {
    const random = new Random(1);
    const orders = Object.keys(fresh[0]).map((name) => [name, random.shuffle([...fresh])] as const);
    const rows = altered((_, at) =>
      Object.fromEntries(orders.map(([name, order]) => [name, order[at][name]])),
    );
    const audit = model.audit(rows, { target: "total" });
    expect(failures(audit)).toEqual(["pairs", "detection", "usefulness", "rules"]);
    expect(worstOf(audit, "usefulness").value).toBeGreaterThan(0.9);
  });

  it("detects a tie of three columns that no pair shows", async () => {
    const parity = (seed: number, flip: number) =>
      made(
        400,
        (random) => {
          const [a, b] = [random.below(2), random.below(2)];
          return { a: `a${a}`, b: `b${b}`, c: `c${a ^ b ^ flip}` };
        },
        seed,
      );
    expect(failures((await modelOf(parity(1, 0))).audit(parity(2, 1)))).toEqual(["detection"]);
  });

  it.each<[string, (row: Made, at: number) => Made | false]>([
    ["agent is empty", (_, at) => at % 8 === 0 && { agent: "" }],
    ["agent holds a rare, new", (_, at) => at % 3 === 0 && { agent: "_OTHER" }],
    ["price holds a rare, new or unreadable", (_, at) => at % 10 === 0 && { price: "ask" }],
    ["agent is agent0", (_, at) => at % 3 === 0 && { agent: "agent0" }],
    ['"cost" is not a real column', () => ({ cost: 1 })],
  ])("says that %s", (words, alter) => {
    const { verdict, worst } = model.audit(altered(alter)).parts[0];
    expect([verdict, worst[0].detail]).toEqual(["fail", expect.stringContaining(words)]);
  });
});

it("fails a found rule that is often broken, and a declared one that is broken once", () => {
  const often = model.audit(
    altered(({ total }, at) => at % 20 === 0 && { total: Number(total) + 9 }),
  );
  expect(failures(often)).toEqual(["rules"]);
  expect(worstOf(often, "rules").value).toBe(15);
  const once = altered((_, at) => at === 7 && { country: "country0", city: "city1" });
  expect(failures(model.audit(once))).toEqual([]);
  expect(failures(model.audit(once, { strict: true }))).toContain("rules");
  const cheap = model.audit(altered(({ nights }, at) => at === 7 && { price: 1, total: nights }));
  expect(worstOf(cheap, "rules").detail).toMatch(
    /^price >= 5: broken in 1 of 300 rows, first in row 8/,
  );
  expect(cheap.passed).toBe(false);
});

describe("rare values", () => {
  it.each([
    ["guest", String(real[5].guest).toUpperCase()],
    ["ref", real[5].ref],
  ])("fails one real %s", (column, value) => {
    const audit = model.audit(altered((_, at) => at === 9 && { [column]: value }));
    expect(failures(audit)).toEqual(["rare values"]);
    expect(worstOf(audit, "rare values")).toMatchObject({ columns: [column], value: 1, limit: 0 });
  });

  it("fails real surnames within new names", () => {
    const audit = model.audit(altered((_, at) => at < 30 && { guest: `Bo Lee1x${at}` }));
    expect(worstOf(audit, "rare values")).toMatchObject({ columns: ["guest"], value: 30 });
    expect(audit.passed).toBe(false);
  });

  it("counts the rare levels and extremes that fresh rows have, and fails them if strict", () => {
    const highest = Math.max(...real.map(({ price }) => Number(price)));
    const rows = altered((_, at) => at === 0 && { price: highest });
    const holders = (agent: unknown) => real.filter((row) => row.agent === agent).length;
    for (const k of [3, 5]) {
      const { worst } = model.audit(rows, { strict: true, minCount: k }).parts.at(-1)!;
      const rare = rows.filter(({ agent }) => holders(agent) > 0 && holders(agent) < k);
      expect(worst.find(({ columns }) => columns[0] === "agent")?.value).toBe(rare.length);
      expect(worst.find(({ columns }) => columns[0] === "price")?.detail).toContain(`${highest}`);
    }
  });
});

it("does not pass what it has too few rows to judge, and refuses what it cannot read", () => {
  const { parts } = model.audit(fresh.slice(0, 5), { onWarning: () => undefined });
  const judged = parts.flatMap(({ part, verdict }) => (verdict === "not judged" ? [] : part));
  expect(judged).toEqual(["rules", "copies", "rare values"]);
  expect(() => model.audit([])).toThrow("no rows to audit");
  expect(() => model.audit([{ prise: 1 }])).toThrow(/none of the model's columns.*price/);
  expect(() => model.audit([{ price: 1 }], { target: "total" })).toThrow("lack the target");
});

describe("the mathematics", () => {
  const random = new Random(2);
  const draws = (count: number, draw: () => number) => Array.from({ length: count }, draw);

  it("finds the nearest row as a full search does, and keeps twins in one fold", () => {
    const rows = Array.from({ length: 40 }, () => draws(5, () => 2 * random.uniform()));
    const points = new RowPoints(5, Float64Array.from([...rows, ...rows].flat()));
    rows.forEach((probe, own) => {
      const distances = rows
        .filter((row) => row !== probe)
        .map((row) =>
          row.reduce((sum, x, at) => sum + Math.min(Math.abs(x - probe[at]), 1) / 5, 0),
        );
      expect(points.nearest(own, 40).distance).toBeCloseTo(Math.min(...distances), 12);
    });
    const folds = foldsOf(points, 80);
    expect(folds.subarray(40)).toEqual(folds.subarray(0, 40));
    expect(folds.filter((fold) => fold === 3)).toHaveLength(20);
  });

  it("gives the AUC that counting the pairs does", () => {
    const [first, second] = [draws(30, () => random.below(5)), draws(20, () => random.below(7))];
    const wins = first.flatMap((x) => second.map((y) => (Math.sign(y - x) + 1) / 2));
    expect(aucOf([[first, second]]).auc).toBeCloseTo(wins.reduce((a, b) => a + b) / 600, 12);
  });

  it("allows the marks that could all fall on one side by chance", () => {
    // Of equal sides, 2⁻⁷ > 0.005 > 2⁻⁸.
    expect(mostByChance({ count: 0, total: 1e5 }, 1e5, 1)).toBe(7);
  });
});
