import { describe, expect, it } from "vitest";
import { upTo } from "../../src/common/numbers.js";
import { readRow } from "../../src/model/feature-table.js";
import { Random } from "../../src/model/random.js";
import { compareRows } from "../../src/preql/compare/compare.js";
import { contrastOf, raked } from "../../src/preql/compare/crosstab.js";
import { TableCodec } from "../../src/schema/table-codec.js";
import { loadRows } from "../../src/tasks/ingest/load-rows.js";

type Draw = (random: Random) => Record<string, unknown>;

async function encoded(records: object[], schema: object) {
  const { transforms, table } = await loadRows({ rows: records, schema });
  const rows = upTo(records.length).map((row) => readRow(table(), row));
  return { codec: new TableCodec(transforms), rows };
}

/** What differs between `count` rows of one source and twice as many of another. */
async function differences(schema: object, first: Draw, second: Draw, count = 1000) {
  const random = new Random(1);
  const records = upTo(3 * count).map((row) => (row < count ? first : second)(random));
  const { codec, rows } = await encoded(records, schema);
  const { columns, pairs } = compareRows(codec, rows.slice(0, count), rows.slice(count));
  const found = [...columns, ...pairs].filter(({ severity }) => severity > 1);
  const names = found.map((each) => each.columns.join("+"));
  return { found, names, pairs, records: records.slice(0, count) };
}

const real = (random: Random, mean = 0) => Number((mean + random.normal()).toFixed(3));
const tableOf = (first: number[], second: number[]) => {
  const counts = { first: Float64Array.from(first), second: Float64Array.from(second) };
  return { height: 2, width: 2, ...counts, squares: counts.second };
};

describe("two sets of counts", () => {
  it("have the G of a table of two lines", () => {
    // scipy.stats.chi2_contingency(..., lambda_="log-likelihood")
    const { deviance, freedom } = contrastOf(tableOf([10, 20, 30, 0], [40, 40, 20, 0]));
    expect([deviance, freedom]).toEqual([expect.closeTo(17.977127, 6), 2]);
  });

  it("are raked to the same margins, with the odds ratio kept", () => {
    const [a, b, c, d] = raked(tableOf([10, 20, 30, 40], [50, 10, 20, 20])).second;
    expect([a + b, a + c, d + c, (a * d) / (b * c)]).toEqual(
      [30, 40, 70, 5].map((value) => expect.closeTo(value, 4)),
    );
  });
});

it.each([15, 60, 400])("seldom tells apart sets of %i rows from one source", async (count) => {
  const schema = {
    x: "real",
    y: "optional_real",
    tip: "sparse_real",
    n: "count",
    zone: "unbounded_categorical",
    day: "date",
    rare: "boolean",
  };
  const random = new Random(count);
  const trials = count < 100 ? 40 : 10;
  const records = upTo(2 * count * trials).map(() => {
    const x = real(random);
    return {
      x: random.below(5) > 0 ? x : null,
      y: x > 0 ? real(random, x) : null,
      tip: random.below(2) * Math.abs(x),
      n: random.poisson(Math.exp(x)),
      zone: `z${Math.floor(200 ** random.uniform())}`,
      day: new Date(Date.UTC(2020, 0, random.below(400))).toISOString().slice(0, 10),
      rare: random.below(40) === 0,
    };
  });
  const { codec, rows } = await encoded(records, schema);
  const alarms = upTo(trials).filter(() => {
    const { columns, pairs } = compareRows(codec, rows.splice(0, count), rows.splice(0, count));
    return [...columns, ...pairs].some(({ severity }) => severity > 1);
  });
  expect(alarms.length).toBeLessThanOrEqual(trials / 20);
});

it("blames a column that has shifted, and not its pairs", async () => {
  const source = (mean: number) => (random: Random) => {
    const y = real(random);
    return { x: real(random, mean), y, z: real(random, y) };
  };
  const { found, names, records } = await differences(
    { x: "real", y: "real", z: "real" },
    source(0),
    source(1),
  );
  expect(names).toEqual(["x"]);
  // Φ(1/2) − Φ(−1/2) = 0.38, less the noise.
  expect(found[0].gap).toBeCloseTo(0.35, 1);
  const { given, event, first } = found[0].example!;
  const [, limit] = /^x is at most (.*)$/.exec(event)!;
  expect([given, first]).toEqual([
    null,
    records.filter(({ x }) => Number(x) <= Number(limit)).length / 1000,
  ]);
});

it("finds a lost tie beside a column that has shifted", async () => {
  const source = (chance: number, isTied: boolean) => (random: Random) => {
    const a = random.uniform() < chance;
    return { a, b: isTied && random.below(4) > 0 ? a : random.below(2) === 0 };
  };
  const { names } = await differences(
    { a: "boolean", b: "boolean" },
    source(0.5, true),
    source(0.2, false),
  );
  expect(names).toEqual(["a", "a+b"]);
});

it("finds one small level of many that is quite wrong", async () => {
  const source = (isTied: boolean) => (random: Random) => {
    const zone = random.below(40) === 0 ? "airport" : `z${random.below(25)}`;
    const isLong = isTied ? zone === "airport" : random.below(40) === 0;
    return { zone, fare: real(random, isLong ? 50 : 10) };
  };
  const { found } = await differences(
    { zone: "categorical", fare: "real" },
    source(true),
    source(false),
    2000,
  );
  expect(found).toMatchObject([{ example: { given: "zone is airport", first: 1 } }]);
  expect(found[0].gap).toBeLessThan(0.06);
});

it.each<[string, (random: Random, isFirst: boolean) => unknown, RegExp]>([
  [
    "real",
    (random, isFirst) => (isFirst && random.below(5) === 0 ? 0.5 : real(random)),
    /^x is 0.500$/,
  ],
  [
    "sparse_real",
    (random, isFirst) => (random.below(isFirst ? 2 : 4) === 0 ? 0 : real(random)),
    /^x is 0(\.0+)?$/,
  ],
  [
    "optional_real",
    (random, isFirst) => (random.below(isFirst ? 2 : 4) === 0 ? null : real(random)),
    /^x is empty$/,
  ],
  [
    "tags",
    (random, isFirst) => `v${random.below(3)}${random.below(isFirst ? 2 : 4) ? "" : ";red"}`,
    /^x has "red"$/,
  ],
  [
    "date",
    (random, isFirst) => {
      const day = 7 * random.below(50) + (isFirst && random.below(3) === 0 ? 0 : random.below(7));
      return new Date(Date.UTC(2024, 0, 1 + day)).toISOString().slice(0, 10);
    },
    /^the weekday of x is Monday$/,
  ],
])("names what differs in a column of the type %s", async (type, cell, event) => {
  const source = (isFirst: boolean) => (random: Random) => ({
    x: cell(random, isFirst),
    y: random.below(2) === 0,
  });
  const { found } = await differences({ x: type, y: "boolean" }, source(true), source(false));
  expect(found).toMatchObject([
    { columns: ["x"], example: { event: expect.stringMatching(event) } },
  ]);
});

it("finds the lost ties of a wide table, and no others, among few of its pairs", async () => {
  const width = 240;
  const source = (isTied: boolean) => (random: Random) => {
    const cells = upTo(width).map(() => random.below(2));
    const shared = () => (isTied ? random.below(5) > 0 : false);
    if (shared()) cells[200] = cells[3];
    if (shared()) cells[77] = 1 - cells[150];
    return Object.fromEntries(cells.map((cell, at) => [`c${at}`, cell === 1]));
  };
  const schema = Object.fromEntries(upTo(width).map((at) => [`c${at}`, "boolean"]));
  const { names, pairs } = await differences(schema, source(true), source(false), 200);
  expect(names.sort()).toEqual(["c3+c200", "c77+c150"]);
  // Eight partners in each set of rows.
  expect(pairs.length).toBeLessThanOrEqual(16 * width);
});
