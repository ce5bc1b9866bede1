import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { h } from "preact";
import { renderToString } from "preact-render-to-string";
import { describe, expect, it } from "vitest";
import type { Edit } from "../../../src/dataset/edit/edits.js";
import { Random } from "../../../src/model/random.js";
import { Errors } from "../../../src/plot/report/errors.js";
import { areSiblings } from "../../../src/preql/check/typos.js";
import { Context } from "../../../src/preql/context.js";
import { Session } from "../../../src/preql/session.js";
import { made, type Made, rounded } from "../../rules/tables.js";
import { scratch } from "../../store/scratch.js";
import { buildModel } from "../built-model.js";
import { modelOf, order, orders } from "./orders.js";

const clean = orders(600);
const first = (from: number, cells: Made) =>
  clean.findIndex(
    (row, at) => at >= from && Object.entries(cells).every(([key, cell]) => row[key] === cell),
  );
const times = (cell: unknown, factor: number) => rounded(Number(cell) * factor, 4);
const SLIPS: [row: number, column: string, write: (row: Made) => unknown, reason: RegExp][] = [
  [first(10, { shop: "Union Sq" }), "shop", () => "Unon Sq", /^typo/],
  [first(40, { payment: "cash" }), "payment", () => "CASH", /^other case/],
  [first(70, { payment: "credit card" }), "payment", () => "credit_card", /^other spelling/],
  [
    100,
    "price",
    ({ price }) => times(price, 100),
    /^shifted decimal: 100 times too large; breaks the rule/,
  ],
  [first(130, { size: "bulky" }), "kg", ({ kg }) => times(kg, 1000), /1000 times too large/],
  [160, "placed", ({ placed }) => String(placed).replace("2022", "2202"), /^wrong year/],
  [190, "tip", ({ tip }) => `${tip} dollars`, /^stray format/],
  [220, "tip", ({ total }) => total, /^copied from total/],
];
const CODES = [300, 310, 320, 330, 340];
const dirty = orders(600, {
  ...Object.fromEntries(
    SLIPS.map(([at, column, write]) => [at, (row: Made) => ({ [column]: write(row) })]),
  ),
  ...Object.fromEntries(CODES.map((at) => [at, () => ({ tip: 9999 })])),
  400: ({ size, payment }) => ({ size: payment, payment: size }),
  450: () => clean[3],
  460: () => ({ ...clean[5], kg: "" }),
});
const [cleanModel, model] = [await modelOf(clean), await modelOf(dirty)];
const findings = model.check({ lines: true });
const inRow = (row: number) => findings.filter(({ id }) => id === String(row));

describe("the fitted table", () => {
  it("has no findings when it is clean", () => {
    expect(cleanModel.check()).toEqual([]);
  });

  it.each(SLIPS)(
    "blames row %i on its %s alone, and knows what was meant",
    (row, column, _, reason) => {
      expect(inRow(row)).toMatchObject([{ column, reason: expect.stringMatching(reason) }]);
      expect(String(inRow(row)[0].expected)).toBe(clean[row][column]);
    },
  );

  it("does not let a repeated code vouch for itself", () => {
    for (const row of CODES)
      expect(inRow(row)).toMatchObject([
        {
          column: "tip",
          value: 9999,
          expected: Number(clean[row].tip),
          reason: expect.stringMatching(/^missing-value code/),
        },
      ]);
  });

  it("finds swapped cells, duplicates and near-duplicates", () => {
    expect(
      inRow(400)
        .map(({ column, expected, reason }) => [column, expected, reason])
        .sort(),
    ).toEqual([
      ["payment", clean[400].payment, "swapped with size"],
      ["size", clean[400].size, "swapped with payment"],
    ]);
    expect(inRow(450)).toMatchObject([{ column: null, reason: "duplicate of row 3" }]);
    expect(inRow(460)).toMatchObject([{ reason: "near-duplicate of row 5, but for kg" }]);
  });

  it("lists nothing else, and the most probable first", () => {
    expect(findings).toHaveLength(SLIPS.length + CODES.length + 4);
    const probabilities = findings.map(({ probability }) => probability);
    expect(probabilities).toEqual(probabilities.toSorted((a, b) => b - a));
    expect(model.check({ top: 3, lines: true })).toEqual(findings.slice(0, 3));
  });

  it("finds a misspelling that is someone's habit, and leaves levels that are merely alike", async () => {
    const rows = clean.map((row, at) =>
      at % 20 === 0 && row.payment !== "cash" ? { ...row, payment: "Credit Card" } : row,
    );
    const found = (await modelOf(rows)).check();
    expect(found.map(({ id }) => rows[Number(id)].payment)).toEqual(
      rows.flatMap(({ payment }) => (payment === "Credit Card" ? payment : [])),
    );
  });

  it("lists a declared rule that is broken, though no one cell is to blame", async () => {
    const found = (await modelOf(clean, { rules: { add: ["tip <= 6"] } })).check();
    const breaking = clean.flatMap(({ tip }, at) => (Number(tip) > 6 ? String(at) : []));
    expect(breaking.length).toBeGreaterThan(1);
    expect(found.map(({ id }) => id).sort()).toEqual(breaking.sort());
    for (const { reason } of found) expect(reason).toContain("breaks the rule tip <= 6");
  });

  it("lists the few rows that break an exact rule, though all their values are ordinary", async () => {
    const model = await modelOf(
      orders(600, {
        5: ({ total }) => ({ total: rounded(Number(total) + 1.37) }),
        9: ({ tip }) => ({ tip: rounded(Number(tip) + 0.52) }),
        12: ({ area }) => ({ area: area === "north" ? "south" : "north" }),
      }),
    );
    expect(
      model
        .check()
        .map(({ id }) => id)
        .sort(),
    ).toEqual(["12", "5", "9"]);
  });

  it("takes a level that always breaks a rule for an exception to it", async () => {
    const rows = clean.map((row, at) =>
      at % 75 === 0 ? { ...row, payment: "voucher", total: rounded(Number(row.total) + 2) } : row,
    );
    const model = await modelOf(rows);
    expect(
      model.rules().some(({ kind, exceptions }) => kind === "equation" && exceptions === 8),
    ).toBe(true);
    expect(model.check()).toEqual([]);
  });

  it("is right about as often as it says", async () => {
    // In so wide a column, many a shifted value might be true: its lost decimal is the only other sign.
    const wrong = new Set<string>();
    const rows = made(2000, (random, at) => {
      const isShifted = random.uniform() < 0.04;
      if (isShifted) wrong.add(String(at));
      const tenths = Math.round(1000 * Math.exp(0.7 * random.normal()));
      return {
        amount: isShifted ? tenths : tenths / 10,
        size: "small",
        other: rounded(random.normal(), 3),
      };
    });
    const found = (await modelOf(rows)).check().filter(({ column }) => column);
    const hits = found.filter(({ id }) => wrong.has(id)).length;
    expect(hits).toBeGreaterThan(wrong.size / 4);
    expect(
      Math.abs(hits - found.reduce((total, { probability }) => total + probability, 0)) /
        found.length,
    ).toBeLessThan(0.15);
  });
});

describe("new rows", () => {
  const fresh = orders(300, {}, 2);

  it("are clean when they are, also a year later", () => {
    expect(cleanModel.check(fresh)).toEqual([]);
    expect(cleanModel.check(made(300, (random, row) => order(random, row, 400), 3))).toEqual([]);
  });

  it.each([
    [{ payment: "credit crad" }, { column: "payment", expected: "credit card", reason: "typo" }],
    [{ payment: "bitcoin" }, { column: "payment", reason: "unknown value" }],
    [{ kg: -999 }, { column: "kg", value: -999, reason: "missing-value code" }],
    [{ kg: "heavy" }, { column: "kg", value: "heavy" }],
    [{ sent: "2092-01-20" }, { column: "sent" }],
    [
      { shop: "Harlem", area: "north" },
      { reason: expect.stringContaining("breaks the rule shop fixes area") },
    ],
  ])("find %o", (change, finding) => {
    expect(cleanModel.check([{ ...fresh[0], ...change }])).toMatchObject([finding]);
  });

  it("find a row whose cells have all moved along", () => {
    const { kg, price, tip, total } = fresh[1];
    const found = cleanModel.check([
      { ...fresh[1], sent: kg, kg: price, price: tip, tip: total, total: "" },
    ]);
    expect(found.filter(({ reason }) => reason.startsWith("shifted cells")).length).toBeGreaterThan(
      3,
    );
  });

  it("teach the model nothing, however often an error comes", () => {
    const rows = fresh.slice(0, 100).map((row) => ({ ...row, payment: "credit crad" }));
    expect(new Set(cleanModel.check(rows).map(({ probability }) => probability > 0.9))).toEqual(
      new Set([true]),
    );
    expect(cleanModel.check(rows)).toHaveLength(100);
  });

  it("are checked without a lost column, with a warning", () => {
    const warnings: string[] = [];
    const rows = fresh
      .map((row) => ({ ...row, price: undefined }))
      .map((row) => JSON.parse(JSON.stringify(row)));
    expect(cleanModel.check(rows, { onWarning: (message) => warnings.push(message) })).toEqual([]);
    expect(warnings).toEqual(['The rows lack "price", and were checked without.']);
  });

  it("may repeat a fitted row or each other", () => {
    expect(
      cleanModel
        .check([fresh[0], clean[7], fresh[0]])
        .map(({ id, reason }) => [id, reason])
        .sort(),
    ).toEqual([
      ["1", "duplicate of fitted row 7"],
      ["2", "duplicate of row 0"],
    ]);
  });

  it("get the fitted table's findings when they are that table", () => {
    expect(model.check(dirty)).toEqual(model.check());
  });
});

describe("repair", () => {
  it("makes the confident repairs and leaves every other cell", () => {
    const expected = dirty.map((row) => ({ ...row }));
    for (const [at, column] of SLIPS) expected[at][column] = clean[at][column];
    for (const at of [...CODES, 400]) expected[at] = clean[at];
    const spelled = model
      .repair(dirty)
      .map((row) =>
        Object.fromEntries(Object.entries(row).map(([key, cell]) => [key, String(cell)])),
      );
    expect(spelled).toEqual(expected);
  });

  it("empties a code whose value cannot be known", () => {
    expect(
      cleanModel.repair([{ ...orders(1, {}, 2)[0], kg: -999 }], { changes: true }),
    ).toMatchObject([{ op: "set", column: "kg", was: -999, value: null }]);
  });
});

describe("several sources that report on the same things", () => {
  it("believes independent sources over more that copy one another", async () => {
    const random = new Random(5);
    const [rows, truths]: [Made[], Made[]] = [[], []];
    for (let thing = 0; thing < 60; thing++) {
      const code = () => `${"ABCDEFGH"[random.below(8)]}${random.below(900)}`;
      const truth = { gate: code(), belt: code() };
      const report = (accuracy: number) => ({
        gate: random.uniform() < accuracy ? truth.gate : code(),
        belt: random.uniform() < accuracy ? truth.belt : code(),
      });
      const copied = report(0.6);
      [..."abcdefghi"].forEach((site, at) => {
        rows.push({
          flight: `F${thing}`,
          site,
          ...(at < 4 ? copied : report(at < 8 ? 0.9 : 0.5)),
          size: "small",
        });
        truths.push(truth);
      });
    }
    const wrong = rows.flatMap((row, at) =>
      ["gate", "belt"].flatMap((column) =>
        row[column] === truths[at][column] ? [] : `${at} ${column} ${truths[at][column]}`,
      ),
    );
    const found = (await modelOf(rows))
      .check()
      .map(({ id, column, expected }) => `${id} ${column} ${expected}`);
    expect(found.filter((each) => wrong.includes(each)).length).toBeGreaterThan(
      0.95 * Math.max(wrong.length, found.length),
    );
  });
});

it("shows a finding in the report with the line and the landmarks of a row, as text", async () => {
  const path = join(scratch(), "orders.csv");
  const rows = orders(150, { 20: () => ({ payment: "cash<b>", kg: -999 }) });
  writeFileSync(path, [Object.keys(rows[0]), ...rows.map(Object.values)].join("\n"));
  const groups = rows.map(({ size }) => Number(size === "bulky"));
  const { dataset } = await buildModel(path, { columns: {}, others: "guess" }, [[{ groups }]]);
  const context = new Context(new Session(dataset), undefined, { spelled: true });
  const html = renderToString(h(Errors, { context, reword: (advice: string) => advice }));
  expect(html).toContain("<b>Line 22</b>");
  expect(html).toContain(`placed: ${rows[20].placed}`);
  expect(html).toContain("missing-value code");
  expect(html).not.toContain("cash<b>");
});

describe("what is rare and true", () => {
  const sparse = (random: Random, share: number) =>
    random.uniform() < share ? 300 + random.below(500) : 0;

  it("includes the few amounts among a column's zeros, and those under the rarer of two headings", async () => {
    const rows = made(1500, (random, at) => {
      const [floors, isAttic] = [at % 2 ? "two" : "one", at % 250 === 1];
      const upper = floors === "two" ? sparse(random, 1) : 0;
      return {
        size: "small",
        floors,
        upper: isAttic ? 0 : upper,
        attic: isAttic ? upper : sparse(random, 0.01),
        deck: sparse(random, 0.5),
        pool: at % 220 === 5 ? 900 + random.below(300) : 0,
      };
    });
    const model = await modelOf(rows);
    expect(model.check().filter(({ column }) => column === "pool")).toEqual([]);
    expect(model.repair({ changes: true })).toEqual([]);
  });

  it("includes a level that an implication does not foresee", async () => {
    const rows = made(3000, (random, at) => {
      const isSpouse = at % 2 === 0;
      const status =
        at % 300 === 0
          ? "posted abroad"
          : isSpouse
            ? "married"
            : ["single", "divorced", "widowed"][random.below(3)];
      return {
        size: "small",
        role: isSpouse ? "spouse" : ["child", "lodger"][random.below(2)],
        status,
      };
    });
    const model = await modelOf(rows);
    expect(model.rules().filter(({ exceptions }) => exceptions === 10)).toMatchObject([
      { kind: "implication" },
    ]);
    expect(model.check()).toEqual([]);
  });

  it("includes things whose names differ in a numeral's letter", async () => {
    const name = (at: number) =>
      `${[..."abcdefghijklmnopqrst"][at % 20]}${"xyz".repeat(at / 20)} probe`;
    const rows = clean.slice(0, 200).map((row, at) => ({ id: name(at), ...row }));
    rows.push(
      { ...rows[3], id: "Kite 9A (Survey Kite 9A)" },
      { ...rows[3], id: "Kite 9B (Survey Kite 9B)" },
      { ...rows[3], id: "Kite 9B (Survey Kiite 9B)" },
    );
    expect((await modelOf(rows)).check().map(({ id }) => id)).toEqual([rows[202].id]);
  });
});

it("finds a code that fills a fiftieth of a long and wide column", async () => {
  const rows = made(5000, (random, at) => ({
    size: "small",
    income: at % 50 === 0 ? -999 : Math.round(30_000 * Math.exp(random.normal())),
  }));
  const found = (await modelOf(rows)).check().filter(({ value }) => value === -999);
  expect(found).toHaveLength(100);
});

describe("a table of rides", async () => {
  const instant = (seconds: number) =>
    new Date(Date.UTC(2022, 0, 1) + 1000 * seconds).toISOString();
  const rows = made(1500, (random) => {
    const [start, shop] = [random.below(2_500_000), random.below(6)];
    return {
      start: instant(start),
      end: instant(start + Math.round(600 * Math.exp(0.3 * random.normal()))),
      zone: `zone ${shop}`,
      side: shop < 3 ? "east" : "west",
      size: shop < 3 ? "bulky" : "small",
      fare: (shop < 3 ? 40 : 10) + random.below(3),
    };
  });
  rows.push(rows[7]);
  rows[20] = { ...rows[20], start: rows[20].end, end: rows[20].start };
  const model = await modelOf(rows, { rules: { veto: ["zone fixes size", "size fixes side"] } });
  const found = model.check();

  it("has a duplicate, though only its times tell it from other rides", () => {
    expect(found.filter(({ column }) => !column)).toMatchObject([
      { id: "1500", reason: "duplicate of row 7" },
    ]);
  });

  it("has two times that have changed places", () => {
    expect(
      found
        .filter(({ id }) => id === "20")
        .map(({ reason }) => reason.split(";")[0])
        .sort(),
    ).toEqual(["swapped with end", "swapped with start"]);
  });
});

it("blames a broken rule on the cell without which the others suit the row", () => {
  const fresh = orders(40, {}, 4).filter(({ size }) => size === "small");
  const found = cleanModel.check(fresh.map((row) => ({ ...row, price: times(row.price, 4.3) })));
  expect(found.map(({ column }) => column)).toEqual(fresh.map(() => "price"));
});

it("leaves the report room for a broken rule among duplicates that are more probable", async () => {
  const rows = orders(300, { 20: ({ tip }) => ({ tip: rounded(Number(tip) + 0.52) }) });
  const table = [...rows, ...rows.slice(100, 130)];
  const groups = table.map(({ size }) => Number(size === "bulky"));
  const { dataset, model } = await buildModel(table, { columns: {}, others: "guess" }, [
    [{ groups }],
  ]);
  const found = model.check();
  expect(found.findIndex(({ reason }) => reason.startsWith("breaks the rule"))).toBeGreaterThan(20);
  const context = new Context(new Session(dataset), undefined, { spelled: true });
  const html = renderToString(h(Errors, { context, reword: (advice: string) => advice }));
  expect(html).toContain("breaks the rule");
  expect(html.match(/duplicate of/g)).toHaveLength(19);
});

it("tells a rare level whose rows are alike from a typo that recurs among ordinary rows", async () => {
  const findingsWith = async (isApart: boolean) => {
    const isRare = (at: number) => at % 300 === 0;
    const groupOf = (at: number) => (isApart && isRare(at) ? 2 : at % 2);
    const rows = made(1500, (random, at) => ({
      place: isRare(at) ? "ISLAND" : ["INLAND", "COAST", "COAST"][groupOf(at)],
      east: rounded([10, 0, -1][groupOf(at)] + random.normal()),
    }));
    const groups = rows.map((_, at) => groupOf(at));
    const { model } = await buildModel(rows, { columns: {}, others: "guess" }, [[{ groups }]]);
    return model.check({ threshold: 0.1 }).filter(({ value }) => value === "ISLAND");
  };
  expect(await findingsWith(true)).toEqual([]);
  expect(await findingsWith(false)).toHaveLength(5);
});

it("gives changes that `edit` applies, once or twice, but not to a cell that has changed since", async () => {
  const edited = await modelOf(dirty);
  const changes = edited.repair({ changes: true }) as Edit[];
  await edited.edit(changes);
  await edited.edit(changes);
  await edited.edit({ op: "set", id: CODES[0], column: "tip", value: 77.77 });
  await expect(edited.edit(changes)).rejects.toThrow(
    /holds "77.77", but the edit was made for "9999"/,
  );
});

describe("a row that keeps a rule", async () => {
  const cost = (random: Random) => Math.round(2000 * Math.exp(1.5 * random.normal()));
  const rows = made(1500, (random, at) => {
    const parts = at % 10 === 0 || at % 150 === 1 ? cost(random) : 0;
    const labour = at % 10 === 0 || at % 50 === 2 ? cost(random) : 0;
    return { size: "small", parts, labour, total: parts + labour };
  });
  const model = await modelOf(rows);

  it("has no copied cell where a zero makes the total equal its other term", () => {
    expect(model.check().filter(({ column }) => column)).toEqual([]);
  });

  it("is not made to break it by a repair", async () => {
    const ruled = await modelOf(clean, {
      rules: { add: ["if size is small then kg is not empty"] },
    });
    const row = { ...orders(9, {}, 2).find(({ size }) => size === "small"), kg: -999 };
    expect(cleanModel.repair([row], { changes: true })).toHaveLength(1);
    expect(ruled.check([row])).toMatchObject([{ column: "kg" }]);
    expect(ruled.repair([row], { changes: true })).toEqual([]);
  });
});

it("takes names that differ in their numbers or initials for siblings", () => {
  expect(areSiblings("DHC7 DASH 7", "DHC8 DASH 8")).toBe(true);
  expect(areSiblings("RC-135W", "KC-135E")).toBe(true);
  expect(areSiblings("12 pxtients", "13 patients")).toBe(false);
});
