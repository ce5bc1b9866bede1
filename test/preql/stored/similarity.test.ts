import { describe, expect, it } from "vitest";
import { buildModel, mean } from "../built-model.js";
import { buildShop, shopRows } from "../shop.js";
import { buildTiny } from "../tiny.js";

const { model: tiny } = await buildTiny();
const { model: shop } = await buildShop();
const isLarge = (id: string) => Number(id.slice(1)) % 3 === 2;

// Sample 0 groups all four columns 000111. Sample 1 groups flag and size 000011, and the rest 001210.
describe("rowsim and novelty, counted by hand", () => {
  it("is the share of kinds in common, averaged over samples", () => {
    const pairs = [
      ["0", "1"],
      ["0", "2"],
      ["0", "5"],
      ["1", "4"],
    ] as const;
    expect(tiny.rowsim({ pairs }).map(({ rowsim }) => rowsim)).toEqual([1, 0.75, 0.25, 0]);
    expect(tiny.rowsim({ pairs, wrt: "colour" }).map(({ rowsim }) => rowsim)).toEqual([
      1, 0.5, 0.5, 0,
    ]);
    expect(tiny.rowsim({ pairs, sample: [1] }).map(({ rowsim }) => rowsim)).toEqual([
      1, 0.5, 0.5, 0,
    ]);
    expect(tiny.rowsim([0, 2])).toEqual([
      { id: "0", 0: 1, 2: 0.75 },
      { id: "2", 0: 0.75, 2: 1 },
    ]);
  });

  it("weights kinds by their features on request", async () => {
    const rows = [true, false].map((flag) => ({ a: flag, b: flag, c: flag }));
    const kinds = [{ groups: [0, 0] }, { columns: ["c"], groups: [0, 1] }];
    const { model } = await buildModel(rows, { a: "boolean", b: "boolean", c: "boolean" }, [kinds]);
    expect(model.rowsim({ pairs: [[0, 1]] })[0].rowsim).toBe(1 / 2);
    expect(model.rowsim({ pairs: [[0, 1]], weighted: true })[0].rowsim).toBeCloseTo(2 / 3);
  });

  it.each([undefined, "visits"])(
    "novelty is 1 less a row's mean rowsim (wrt %s), highest first",
    (wrt) => {
      const square = tiny.rowsim({ wrt });
      const novel = tiny.novelty({ wrt });
      for (const { id, novelty } of novel)
        expect(novelty).toBeCloseTo(1 - mean(square.map((row) => row[id] as number)), 12);
      expect(novel.map(({ novelty }) => -novelty)).toEqual(
        novel.map(({ novelty }) => -novelty).sort((a, b) => a - b),
      );
      expect(tiny.novelty({ wrt, top: 2 })).toEqual(novel.slice(0, 2));
    },
  );
});

describe("similar and search", () => {
  it("is the change in a row's score once the other is learned, times the rows", async () => {
    const rows = ["a", "a", "b", "c"].map((x) => ({ x }));
    const { model } = await buildModel(rows, { x: "categorical" }, [[{ groups: [0, 0, 0, 1] }]]);
    // With x = b learned, in each group that it may join, weighted by how well it fits there.
    const fits = [2.9 * (1.5 / 4.5), 0.9 * (0.5 / 2.5), 0.9 / 3];
    let after = 0;
    for (const [group, fit] of fits.entries()) {
      const grown = await buildModel([...rows, { x: "b" }], { x: "categorical" }, [
        [{ groups: [0, 0, 0, 1, group] }],
      ]);
      after += (fit / (fits[0] + fits[1] + fits[2])) * Math.exp(grown.model.logp({ x: "c" }));
    }
    const [{ score }] = model.similar([{ x: "b" }], [{ x: "c" }]);
    expect(score).toBeCloseTo(4 * (Math.log(after) - model.logp({ x: "c" })), 6);
  });

  it("search gives the best of similar's scores, without the row itself", () => {
    const rows = shopRows();
    const best = shop
      .similar([rows[2]], rows)
      .filter(({ other }) => other !== "A2")
      .sort((a, b) => b.score - a.score);
    const found = shop.search("A2", { top: 5 });
    expect(found.map(({ id }) => id)).toEqual(best.slice(0, 5).map(({ other }) => other));
    expect(found.every(({ id }) => isLarge(id))).toBe(true);
    expect(shop.search({ values: { price: 4, tier: "basic" } }).some(({ id }) => isLarge(id))).toBe(
      false,
    );
  });

  it("search needs one row to start from", () => {
    expect(() => shop.search()).toThrow("either the id");
    expect(() => shop.search({ values: { price: { gt: 4 } } })).toThrow("not a range");
    expect(() => shop.search("A200")).toThrow('Did you mean "A20"');
  });
});

describe("search by likeness", () => {
  const measure = "likeness";
  const inOneGroup = async (rows: object[], types: Record<string, string>) =>
    (await buildModel(rows, types, [[{ groups: rows.map(() => 0) }]])).model;

  it("counts a cell by the share of rows that come as close, and a gap as average", async () => {
    const rows = [0, 1, 5, 9, null].map((x, at) => ({ x, kind: "aabba"[at] }));
    const model = await inOneGroup(rows, { x: "real", kind: "categorical" });
    const centred = (shares: number[]) => {
      const scores = shares.map((share) => -Math.log(share + 0.01));
      return scores.map((score) => score - mean(scores));
    };
    const [xs, kinds] = [centred([1 / 4, 2 / 4, 3 / 4, 1]), centred([0.6, 0.6, 1, 1, 0.6])];
    const found = model.search("0", { measure });
    expect(found.map(({ id }) => id)).toEqual(["1", "4", "2", "3"]);
    for (const { id, score } of found)
      expect(score).toBeCloseTo(((xs[+id] ?? 0) + kinds[+id]) / (xs[0] + kinds[0]), 9);
  });

  it("finds a row's twin within one large group, in any units", async () => {
    const scoresAt = async (scale: number) => {
      const rows = Array.from({ length: 60 }, (_, at) => ({
        x: scale * ((at * 37) % 60),
        y: (at * 11) % 60,
        note: `${["red", "green", "blue"][at % 3]} ${["fox", "hen"][at % 2]}`,
      }));
      rows.push({ ...rows[20], y: rows[20].y + 1 }, rows[20]);
      const model = await inOneGroup(rows, { x: "real", y: "real", note: "text" });
      return model.search("20", { measure, top: 5 }).map(({ id, score }) => [id, score.toFixed(6)]);
    };
    const found = await scoresAt(1);
    expect([found[0], found[1][0]]).toEqual([["61", "1.000000"], "60"]);
    expect(await scoresAt(1024)).toEqual(found);
  });
});

describe("group and cluster", () => {
  const planted = shopRows().map(({ order }) => Number(isLarge(order)));

  it("group follows the column's kind, with the largest group first", () => {
    const groups = shop.group("price");
    expect(groups.map(({ group_id }) => group_id)).toEqual(planted);
    expect(groups.every(({ confidence }) => confidence === 1)).toBe(true);
    expect(shop.group("town", { sample: [2] }).map(({ group_id }) => group_id)).toEqual(
      planted.map((_, row) => row % 2),
    );
  });

  it("cluster finds the same sorts among stored and given rows", () => {
    expect(shop.cluster({ count: 2 }).map(({ cluster_id }) => cluster_id)).toEqual(planted);
    expect(shop.cluster(shopRows(), { count: 2 }).map(({ cluster_id }) => cluster_id)).toEqual(
      planted,
    );
  });

  it("cluster's similarity is a row's mean rowsim within its cluster", () => {
    const clusters = tiny.cluster({ count: 2 });
    const square = tiny.rowsim();
    for (const [row, { cluster_id, similarity }] of clusters.entries()) {
      const mates = clusters.filter((other) => other.cluster_id === cluster_id);
      expect(similarity).toBeCloseTo(mean(mates.map(({ id }) => square[row][id] as number)), 9);
    }
  });

  it("cluster says when it cannot make as many as were asked for", () => {
    const warnings: string[] = [];
    shop.cluster({ count: 3, sample: [0], onWarning: (message) => warnings.push(message) });
    expect(warnings).toEqual([expect.stringContaining("only 2 sorts")]);
    expect(() => tiny.cluster({ count: 7 })).toThrow("6 rows cannot make 7");
  });
});
