import { describe, expect, it } from "vitest";
import { Random } from "../../../src/model/random.js";
import { buildModel, sum } from "../built-model.js";
import { buildShop } from "../shop.js";
import { buildTiny, COLOURS, conditional, integrate, type TinyRow } from "../tiny.js";

const { model: tiny } = await buildTiny();
const { model: shop } = await buildShop();
const quiet = { onWarning() {} };

const LEVELS = { flag: [false, true], colour: COLOURS, visits: [...Array(120).keys()] };
type Discrete = keyof typeof LEVELS;
const rowsOf = (columns: Discrete[]) =>
  columns.reduce<TinyRow[]>(
    (rows, name) => rows.flatMap((row) => LEVELS[name].map((value) => ({ ...row, [name]: value }))),
    [{}],
  );
const term = (p: number) => (p > 0 ? -p * Math.log(p) : 0);
const H = (columns: Discrete[], given: TinyRow = {}) =>
  sum(rowsOf(columns).map((row) => term(conditional(row, given))));
const I = (a: Discrete[], b: Discrete[], given?: TinyRow) =>
  H(a, given) + H(b, given) - H([...a, ...b], given);
const linfoot = (information: number) => Math.sqrt(1 - Math.exp(-2 * information));
const close = (value: number, digits = 6) => expect.closeTo(value, digits);

describe("depprob", () => {
  it("is the share of samples with two columns in one kind", () => {
    expect(tiny.depprob(["flag", "size", "colour"])).toEqual([
      { column: "flag", flag: 1, size: 1, colour: 0.5 },
      { column: "size", flag: 1, size: 1, colour: 0.5 },
      { column: "colour", flag: 0.5, size: 0.5, colour: 1 },
    ]);
    expect(tiny.depprob({ pairs: [["size", "visits"]], sample: [1] })).toEqual([
      { first: "size", second: "visits", depprob: 0 },
    ]);
    expect(() => tiny.depprob(["flag"], { pairs: [["flag", "size"]] })).toThrow("not both");
  });
});

describe("entropy", () => {
  it("is exact where it can be enumerated, under conditions and given other columns", () => {
    expect(tiny.entropy(["flag", "colour"])).toEqual({
      entropy: close(H(["flag", "colour"])),
      standard_error: 0,
    });
    expect(tiny.entropy("colour", { given: { size: 5 } }).entropy).toBeCloseTo(
      H(["colour"], { size: 5 }),
      6,
    );
    expect(tiny.entropy("colour", { givenColumns: "flag" }).entropy).toBeCloseTo(
      H(["flag", "colour"]) - H(["flag"]),
      6,
    );
    expect(() => tiny.entropy("flag", { given: { flag: true } })).toThrow(
      "both the target and given",
    );
    expect(() => tiny.entropy("flag", { givenColumns: "flag" })).toThrow(
      "both asked about and given",
    );
  });

  it("is within its standard error of quadrature for a real", () => {
    const exact = integrate((size) => term(conditional({ size }, {})), -60, 60);
    const { entropy, standard_error } = tiny.entropy("size", { draws: 4000 });
    expect(standard_error).toBeGreaterThan(0);
    expect(Math.abs(entropy - exact)).toBeLessThan(4 * standard_error);
  });

  it("does not count what an absent value hides", () => {
    const exact = sum(shop.distribution("coupon").map(({ probability }) => term(probability)));
    expect(shop.entropy("coupon").entropy).toBeCloseTo(exact, 6);
  });

  it.each(["wait", "tip", "age", "rebate", "items"])(
    "of %s is the mean of −logp over its draws",
    (column) => {
      const scores = shop.logp(shop.simulate([column], { count: 3000, seed: 1 }));
      const sampled = -sum(scores.map(({ logp }) => logp)) / scores.length;
      expect(Math.abs(shop.entropy(column, { draws: 3000 }).entropy - sampled)).toBeLessThan(0.15);
    },
  );
});

describe("mi", () => {
  const [i, a, b, ab] = [
    I(["flag"], ["colour"]),
    H(["flag"]),
    H(["colour"]),
    H(["flag", "colour"]),
  ];

  it.each([
    ["unnormed", i],
    ["normed", i / Math.min(a, b)],
    ["iqr", i / ab],
    ["jaccard", 1 - i / ab],
    ["pearson", i / Math.sqrt(a * b)],
    ["linfoot", linfoot(i)],
    ["voi", a + b - 2 * i],
  ] as const)("has the %s form", (form, expected) => {
    expect(tiny.mi({ pairs: [["flag", "colour"]], form })[0].mi).toBeCloseTo(expected, 6);
  });

  it("makes a symmetric table of every type, with entropies on its diagonal", () => {
    expect(tiny.mi(["flag", "colour"])[0]).toEqual({
      column: "flag",
      flag: close(a),
      colour: close(i),
    });
    const table = shop.mi({ draws: 100 });
    for (const row of table) {
      for (const other of table) expect(row[other.column]).toBe(other[row.column]);
      expect(Object.values(row).slice(1).every(Number.isFinite), row.column).toBe(true);
    }
  });

  it("warns that ratios depend on units for reals, and only then", () => {
    const warnings: string[] = [];
    const onWarning = (message: string) => warnings.push(message);
    tiny.mi(["flag", "colour"], { form: "iqr", onWarning });
    tiny.mi(["flag", "size"], { form: "linfoot", onWarning });
    tiny.mi(["flag", "size"], { form: "iqr", onWarning });
    expect(warnings).toEqual([expect.stringContaining('units of real columns such as "size"')]);
  });

  it("vanishes across a chain a → b → c, given b", async () => {
    const random = new Random(5);
    const noisy = (flag: boolean) => flag !== random.uniform() < 0.15;
    const rows = Array.from({ length: 2000 }, (_, row) => {
      const b = noisy(row % 2 === 0);
      return { a: row % 2 === 0, b, c: noisy(b) };
    });
    // A group for each combination leaves the model free to link a and c in any way.
    const groups = rows.map(({ a, b, c }) => 4 * Number(a) + 2 * Number(b) + Number(c));
    const { model } = await buildModel(rows, { a: "boolean", b: "boolean", c: "boolean" }, [
      [{ groups }],
    ]);
    expect(model.mi({ pairs: [["a", "c"]] })[0].mi).toBeGreaterThan(0.1);
    expect(model.mi({ pairs: [["a", "c"]], givenColumns: "b" })[0].mi).toBeLessThan(0.002);
  });
});

describe("relate, refine and support", () => {
  it("relate sets the named columns, alone or jointly, against all", () => {
    const alone = tiny.relate("flag");
    expect(alone.map(({ column }) => column)).toEqual(["flag", "colour", "visits", "size"]);
    expect(alone.slice(0, 2).map(({ flag }) => flag)).toEqual([
      1,
      close(linfoot(I(["flag"], ["colour"]))),
    ]);
    expect(
      tiny.relate(["flag", "visits"], { jointly: true, against: "colour", draws: 8000 }),
    ).toEqual([
      { column: "colour", "flag + visits": close(linfoot(I(["flag", "visits"], ["colour"])), 1.5) },
    ]);
  });

  it("relate is left alone by a change of units, which shifts the entropy by its Jacobian", async () => {
    const { model: rescaled } = await buildShop(1000);
    const [before, after] = [shop, rescaled].map((model) => model.relate("length", { draws: 200 }));
    expect(after).toEqual(
      before.map(({ column, length }) => ({ column, length: close(length as number, 4) })),
    );
    expect(rescaled.entropy("length").entropy - shop.entropy("length").entropy).toBeCloseTo(
      Math.log(1000),
      4,
    );
  });

  it("refine ranks the unknown columns under what is known", () => {
    const ranked = tiny.refine("flag", { given: { visits: 2 } });
    expect(ranked.map(({ column }) => column)).toEqual(["size", "colour"]);
    expect(ranked[1].flag).toBeCloseTo(linfoot(I(["flag"], ["colour"], { visits: 2 })), 6);
  });

  it("support leaves out each known column in turn", () => {
    const ranked = tiny.support("flag", { given: { colour: "red", size: 4 } });
    expect(ranked.map(({ column }) => column)).toEqual(["size", "colour"]);
    expect(ranked[1].flag).toBeCloseTo(linfoot(I(["flag"], ["colour"], { size: 4 })), 6);
  });
});

describe("info-prop and predictors", () => {
  it("is I(targets; predictors) / H(targets)", () => {
    const information = I(["colour"], ["flag"]);
    expect(tiny.infoProp("colour", { predictors: "flag" })).toEqual({
      information: close(information),
      proportion: close(information / H(["colour"])),
      linfoot: close(linfoot(information)),
    });
    expect(() => tiny.infoProp("flag", { predictors: "flag" })).toThrow(
      "both a target and a predictor",
    );
  });

  it("passes over a copy of a column that it has chosen", async () => {
    const rows = Array.from({ length: 400 }, (_, row) => {
      const [big, odd] = [row % 4 > 1, row % 2 === 1];
      return { target: `t${row % 4}`, big, copy: big, odd: row % 5 === 0 ? !odd : odd };
    });
    const schema = { target: "categorical", big: "boolean", copy: "boolean", odd: "boolean" };
    const { model } = await buildModel(rows, schema, [[{ groups: rows.map((_, row) => row % 4) }]]);
    const chosen = model.predictors("target", { top: 2, ...quiet });
    expect(chosen.map(({ column }) => column)).toEqual([expect.stringMatching(/big|copy/), "odd"]);
    expect(chosen[1].proportion).toBeCloseTo(
      model.infoProp("target", { predictors: ["big", "odd"] }).proportion!,
      9,
    );
  });
});
