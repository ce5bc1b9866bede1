import { describe, expect, it } from "vitest";
import { Context } from "../../../src/preql/context.js";
import { Forecast } from "../../../src/preql/forecast.js";
import { predictionCells } from "../../../src/preql/prediction.js";
import { Session } from "../../../src/preql/session.js";
import { NOTABLE } from "../../../src/preql/stored/excess.js";
import { CellScorer } from "../../../src/preql/stored/scorer.js";
import { buildModel, mean } from "../built-model.js";
import { buildShop, SHOP_COLUMNS, shopRows } from "../shop.js";
import { buildTiny } from "../tiny.js";

const { model: tiny } = await buildTiny();
const { model: shop, dataset: shopDataset } = await buildShop();
const bySize = shopRows().map((_, row) => Number(row % 3 === 2));

/** The shop under one sample, after some cells are changed. */
async function alteredShop(changes: Record<number, object>, unit = 1) {
  const rows = shopRows(unit).map((row, at) => ({ ...row, ...changes[at] }));
  return (
    await buildModel(rows, { columns: SHOP_COLUMNS }, [
      [{ groups: bySize, block: ["length", "mass"] }],
    ])
  ).model;
}

describe("impute and draw", () => {
  // Row 2 shares a group with two reds in sample 0, and with one blue in sample 1.
  const red = mean([2.5 / 3.5, 0.5 / 2.5]);

  it("predicts each empty cell from its row's groups", () => {
    expect(tiny.impute()).toMatchObject([
      { id: "2", column: "colour", value: "red", probability: expect.closeTo(red, 9) },
      {
        id: "5",
        column: "flag",
        value: false,
        probability: expect.closeTo(mean([2.5 / 3, 1.5 / 2]), 9),
      },
    ]);
  });

  it("looks levels up by group with the same result as a full forecast", () => {
    const context = new Context(new Session(shopDataset), undefined, {});
    for (const { id, ...cells } of shop.impute(["member", "tier", "town"], {
      ids: ["A0", "A1", "A2", "A3", "A5"],
    })) {
      const column = context.codec.column(cells.column);
      const conditional = context.training
        .asFitted(context.session.rowOf(id), column.featureIds)
        .given({});
      const expected = predictionCells(context, new Forecast(column, conditional));
      expect(Object.values(cells)).toEqual(
        expected.map((cell) => (typeof cell === "number" ? expect.closeTo(cell, 9) : cell)),
      );
    }
  });

  it("draws with the same probabilities, and the same for the same seed", () => {
    const draws = tiny.draw(2, undefined, { count: 4000, seed: 1 });
    expect(mean(draws.map(({ colour }) => Number(colour === "red")))).toBeCloseTo(red, 1.6);
    expect(tiny.draw({ id: 2, seed: 1 })).toEqual(draws.slice(0, 10));
    expect(() => tiny.draw({ id: 0 })).toThrow("no empty cell");
  });

  it("fills a column of every type in the user's terms, and leaves all else as it was", async () => {
    const emptied = [
      "member",
      "tier",
      "town",
      "grade",
      "items",
      "price",
      "rebate",
      "tip",
      "age",
      "shipped",
      "review",
    ];
    const model = await alteredShop({ 2: Object.fromEntries(emptied.map((name) => [name, ""])) });
    const table = model.impute({ table: true });
    expect(table[2]).toMatchObject({
      order: "A2",
      memo: "none",
      member: "Yes",
      tier: "gold",
      grade: "great",
      age: "refused",
    });
    expect(table[2].review).toMatch(/heavy/);
    expect(table[2].price).toBeGreaterThan(50);
    const hours =
      (Date.parse(`${table[2].shipped}`) - Date.parse(`${table[2].placed}`)) / 3_600_000;
    expect(Math.abs(hours - 42.5)).toBeLessThan(3);
    expect(table[1]).toEqual(shop.datum({ id: "A1" }));
    expect(model.impute().map(({ column }) => column)).toEqual(emptied);
  });

  it("fills an optional cell only when its column is named", () => {
    expect(shop.impute()).toEqual([]);
    const [wait, coupon] = shop.impute(["wait", "coupon"]).filter(({ id }) => id === "A1");
    expect(wait.value).toBeLessThan(10);
    expect(["spring", "autumn"]).toContain(coupon.value);
  });

  it("predicts a filled cell from its block without looking at the cell", async () => {
    const [{ value }] = (await alteredShop({ 0: { length: 12, mass: 20 } })).impute(["mass"], {
      ids: ["A0"],
    });
    expect(value).toBeGreaterThan(30);
  });
});

describe("surprisal", () => {
  const rows = [
    { flag: true, colour: "red", visits: 0 },
    { flag: true, colour: "red", visits: 1 },
    { flag: false, colour: "red", visits: 9 },
    { flag: false, colour: "blue", visits: 5 },
    { flag: true, colour: "blue", visits: 4 },
  ];
  const schema = { flag: "boolean", colour: "categorical", visits: "count" };
  const plans = (keep: (row: number) => boolean) => {
    const groups = (all: number[]) => all.filter((_, row) => keep(row));
    return [
      [{ groups: groups([0, 0, 2, 1, 1]) }],
      [
        { groups: groups([0, 0, 0, 1, 1]) },
        { columns: ["visits"], groups: groups([0, 0, 1, 1, 1]) },
      ],
    ];
  };

  it.each([0, 2, 4])("is −log p(cell | rest) in a model built without row %i", async (row) => {
    const { model } = await buildModel(
      rows,
      schema,
      plans(() => true),
    );
    const others = (
      await buildModel(
        rows.toSpliced(row, 1),
        schema,
        plans((at) => at !== row),
      )
    ).model;
    const cells = model.surprisal({ ids: [row] });
    expect(cells).toHaveLength(3);
    for (const { column, value, surprisal, expected } of cells) {
      const given = { ...rows[row], [column]: undefined };
      expect(surprisal).toBeCloseTo(-others.logp({ [column]: value }, { given }), 6);
      expect(expected).toBe(others.predict(column, { given }).value);
    }
    const [proposed] = model.surprisal("visits", { ids: [row], value: 20 });
    expect(proposed.surprisal).toBeCloseTo(
      -others.logp({ visits: 20 }, { given: { ...rows[row], visits: undefined } }),
      6,
    );
  });

  it("scores a stored value of every type as it would the same value proposed", () => {
    const cells = shop.surprisal({ ids: ["A5"] });
    expect(cells).toHaveLength(shop.columns.length);
    for (const { column, value, surprisal } of cells) {
      expect(shop.surprisal(column, { ids: ["A5"], value })[0].surprisal, column).toBeCloseTo(
        surprisal,
        4,
      );
    }
  });

  it("ranks planted faults first, one of them ordinary but off the line, whatever the units", async () => {
    const ranked = async (unit: number) => {
      const faults = { 3: { price: "150.00" }, 6: { length: 13 * unit, mass: 22 } };
      return (await alteredShop(faults, unit)).surprisal({ top: 12, excess: true });
    };
    const [small, large] = [await ranked(1), await ranked(1e6)];
    const names = (cells: typeof small) => cells.map(({ id, column }) => `${id} ${column}`);
    expect(names(small).slice(0, 3).sort()).toEqual(["A3 price", "A6 length", "A6 mass"]);
    expect(names(large)).toEqual(names(small));
    const at = names(small).indexOf("A6 length");
    expect(large[at].surprisal - small[at].surprisal).toBeCloseTo(Math.log(1e6), 4);
    expect(large[at].excess).toBeCloseTo(small[at].excess, 4);
  });

  it("does not rank a cell that holds just what was expected", async () => {
    // All are sent on a Monday but one, and all arrive two days later.
    const day = (days: number) => new Date(Date.UTC(2024, 0, 1 + days)).toISOString().slice(0, 10);
    // In a short table (60 rows), the odd one passes for the first of a new group and scores low anyway.
    const rows = Array.from({ length: 200 }, (_, week) => 7 * week + Number(week === 30) * 3).map(
      (sent) => ({ sent: day(sent), came: day(sent + 2) }),
    );
    const { model } = await buildModel(rows, { columns: {} }, [[{ groups: rows.map(() => 0) }]]);
    const asked = { ids: [30], excess: true } as const;
    const [proposed] = model.surprisal("came", { ...asked, value: rows[30].came });
    const [stored] = model.surprisal("came", asked);
    expect(proposed.excess).toBeGreaterThan(NOTABLE);
    expect(stored.surprisal).toBeCloseTo(proposed.surprisal, 4);
    expect(stored).toMatchObject({ value: stored.expected, excess: 0 });
  });

  it("scores rows the same when some of them were scored before", () => {
    const context = new Context(new Session(shopDataset), undefined, {});
    const scorer = new CellScorer(context, context.codec.columns);
    const [rows, before] = [Int32Array.of(7, 2, 30, 5, 11), Int32Array.of(2, 3, 5)];
    const done = { rows: before, cells: [...scorer.storedCells(before)] };
    expect([...scorer.storedCellsReusing(rows, done)]).toEqual([...scorer.storedCells(rows)]);
  });

  it("leaves out empty cells, and needs one column for a proposed value", () => {
    expect(tiny.surprisal()).toHaveLength(22);
    expect(() => tiny.surprisal({ value: 1 })).toThrow("one column");
    expect(() => tiny.surprisal("size", { value: "" })).toThrow("empty cell");
  });
});

describe("datum", () => {
  it("goes by id, and by position only when asked", () => {
    expect(shop.datum("A4", ["items"])).toEqual({ items: shopRows()[4].items });
    expect(shop.datum({ position: 4 })).toMatchObject({ order: "A4", memo: "none", wait: null });
    expect(() => shop.datum({ id: 4 })).toThrow('No row has the id "4"');
    expect(() => shop.datum({ position: 90 })).toThrow("90 rows");
    expect(() => shop.datum({ id: "A4", position: 4 })).toThrow("either");
  });
});
