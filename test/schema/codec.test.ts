import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { UNSEEN_LEVEL } from "../../src/model/feature.js";
import { encodingOf, transformsFromEncoding } from "../../src/schema/encoding.js";
import { UnknownLevelError } from "../../src/schema/errors.js";
import { TableCodec } from "../../src/schema/table-codec.js";
import { repeat, survey, surveyColumn, times } from "./helpers.js";

const SEEDED = { seed: 5, numRuns: 60 };

describe("forward then backward", () => {
  const decimal = fc
    .tuple(fc.integer({ min: -1e6, max: 1e6 }), fc.integer({ min: -6, max: 3 }))
    .map(([digits, power]) => Number(`${digits}e${power}`));
  const level = fc
    .string({ unit: "grapheme", minLength: 1, maxLength: 4 })
    .map((text) => `L${text}.`.normalize());
  const instant = fc
    .integer({ min: -2e9, max: 2e9 })
    .map((second) => new Date(second * 1000 + 1).toISOString().slice(0, 23).replace("T", " "));

  it.each<[string, fc.Arbitrary<string | number | boolean | null>]>([
    ["boolean", fc.boolean()],
    ["categorical", level],
    ["unbounded_categorical", level],
    ["ordinal", fc.nat(20)],
    ["count", fc.nat(2 ** 31 - 1)],
    ["real", decimal],
    ["sparse_real", fc.oneof(fc.constant(0), decimal)],
    ["optional_real", fc.option(decimal)],
    ["optional_sparse_real", fc.option(fc.oneof(fc.constant(0), decimal))],
    ["optional_categorical", fc.option(level)],
    ["mixed", fc.oneof(decimal, fc.constant("refused"))],
    ["date", instant],
  ])("gives the same %s", async (type, cell) => {
    const columns = fc.array(cell, { minLength: 1, maxLength: 30 });
    await fc.assert(
      fc.asyncProperty(columns, async (values) => {
        const { roundTrip, column } = await surveyColumn(
          type === "mixed" ? [1, ...values] : values,
          type,
        );
        expect(values.map(roundTrip)).toEqual(values);
        expect(values.map((value) => roundTrip(column.format(value)))).toEqual(values);
      }),
      SEEDED,
    );
  });

  it("gives any double to twelve digits", async () => {
    const doubles = fc.array(fc.double({ min: 1e-100, max: 1e100, noNaN: true }), { minLength: 1 });
    await fc.assert(
      fc.asyncProperty(doubles, async (values) => {
        const { roundTrip } = await surveyColumn(values, "real");
        for (const value of values) expect(Number(roundTrip(value)) / value).toBeCloseTo(1, 11);
      }),
      SEEDED,
    );
  });

  it.each(["text", "tags"])("gives the same known words of %s", async (type) => {
    const word = fc.constantFrom("cat", "straße", "σοφός", "мир", "x1");
    await fc.assert(
      fc.asyncProperty(
        fc.array(fc.uniqueArray(word, { minLength: 1 }), { minLength: 1 }),
        async (cells) => {
          const { roundTrip } = await surveyColumn(
            [...cells, ...cells].map((words) => words.join(" ")),
            type,
          );
          for (const words of cells) {
            const back = String(roundTrip(`${words.join(" ").toUpperCase()} unheard`));
            expect(back.split(" ").sort()).toEqual(words.toSorted());
          }
        },
      ),
      SEEDED,
    );
  });
});

describe("levels", () => {
  it("gives booleans back in the user's commonest spelling", async () => {
    const { column, roundTrip } = await surveyColumn(["TRUE", "false", "Yes", "", "TRUE"]);
    expect(["Yes", 0, ""].map((cell) => column.format(roundTrip(cell)))).toEqual([
      "TRUE",
      "false",
      "",
    ]);
    expect((await surveyColumn(["Yes", "Yes"])).roundTrip(false)).toBe("No");
  });

  it("codes by falling frequency, and takes 1.0 for 1", async () => {
    const { encode, roundTrip } = await surveyColumn([1, 2, "2.0", 3, 3, 3], "categorical");
    expect([3, "2", "1.0", 1].map((cell) => encode(cell)[0])).toEqual([0, 1, 2, 2]);
    expect(roundTrip("1.0")).toBe(1);
  });

  it("holds seven declared levels of which five were seen", async () => {
    const levels = [..."abcdefg"];
    const { column, feature, roundTrip } = await surveyColumn([..."abcde"], { levels });
    expect(feature.levelCount).toBe(7);
    expect(levels.map(roundTrip)).toEqual(levels);
    expect(column.target().outcomes.map(({ value }) => value)).toEqual(levels);
    await expect(surveyColumn([..."abz"], { levels })).rejects.toThrow(
      /line 4: Column "x": "z" is not/,
    );
  });

  it("takes an unseen level as other only where the column is unbounded", async () => {
    const unbounded = await surveyColumn(["Dream", "Biscoe"], "unbounded_categorical");
    expect([unbounded.encode("Mars")[0], unbounded.roundTrip("Mars")]).toEqual([
      UNSEEN_LEVEL,
      "_OTHER",
    ]);
    const { codec, encode } = await surveyColumn(["Dream", "Biscoe"], "optional_categorical");
    expect(() => encode("Dreem")).toThrow(/Column "x": "Dreem" .* Did you mean "Dream"/);
    const [row, errors] = [codec.blankRow(), [] as Error[]];
    codec.reader(["x"])(["Dreem"], row, (error) => errors.push(error));
    expect([[...row], errors]).toEqual([[NaN, NaN], [expect.any(UnknownLevelError)]]);
  });

  it("makes a categorical of over 256 levels unbounded", async () => {
    const modelOf = async (count: number) =>
      (await surveyColumn(times(count, String), "categorical")).feature;
    expect([await modelOf(256), await modelOf(1000)]).toMatchObject([
      { model: "dd" },
      { model: "dpd", levelCount: 1000 },
    ]);
  });

  it("keeps None and a declared NA as levels", async () => {
    expect((await surveyColumn([1, 2, 2, "None", "NA"], "categorical")).feature.levelCount).toBe(3);
    expect((await surveyColumn(["NA", "x"], { levels: ["NA", "x"] })).roundTrip("NA")).toBe("NA");
  });

  it("orders an ordinal by its codebook, a known scale, or with a warning", async () => {
    const orderOf = async (cells: string[], entry: string | object) => {
      const { column, warnings } = await surveyColumn(cells, entry);
      const outcomes = column.target().outcomes.toSorted((a, b) => a.position! - b.position!);
      return [outcomes.map(({ value }) => value).join(), warnings.length];
    };
    expect(await orderOf(["b", "b", "a"], { type: "ordinal", levels: ["c", "a", "b"] })).toEqual([
      "c,a,b",
      0,
    ]);
    expect(await orderOf(["often", "never", "always"], "ordinal")).toEqual([
      "never,often,always",
      0,
    ]);
    expect(await orderOf(["g10", "g9"], "ordinal")).toEqual(["g9,g10", 1]);
  });
});

describe("numbers", () => {
  it("rounds draws to the step and keeps them within the bounds", async () => {
    const { drawn, column } = await surveyColumn(["12.50", "3.99", "0.00"], "real");
    expect([7.0049, 0.1 + 0.2, -3].map(drawn)).toEqual([7, 0.3, 0]);
    expect(column.format(7)).toBe("7.00");
    expect((await surveyColumn([5, 5, 5, 5])).drawn(5.4)).toBe(5);
  });

  it("never rounds a sparse column's non-zero draw to zero", async () => {
    const { drawn, encode } = await surveyColumn([0, 0, -3, 4], "sparse_real");
    expect([0.2, -0.2].map(drawn)).toEqual([1, -1]);
    expect([...encode(0)]).toEqual([0, NaN]);
  });

  it("reads 13% as 0.13 and gives it back with its sign", async () => {
    const signed = await surveyColumn(["13%", "7.5%"], "percent");
    expect(["13%", 0.13, "0.13"].map(signed.roundTrip)).toEqual([0.13, 0.13, 0.13]);
    expect(signed.column.format(0.075)).toBe("7.5%");
    expect(["13", "13%", 0.13].map((await surveyColumn([13, 50], "percent")).roundTrip)).toEqual([
      0.13, 0.13, 0.13,
    ]);
  });

  it("reads a JavaScript number as itself in a column with decimal commas", async () => {
    const { roundTrip } = await surveyColumn(["2,5", "1.234,125"], "real");
    expect([1.234, "1.234", "2.5"].map(roundTrip)).toEqual([1.234, 1234, 2.5]);
  });

  it.each([-146, 150])(
    "rescales reals near 1e%i, and accounts for it in the Jacobian",
    async (power) => {
      const plain = await surveyColumn(["1.25", "3.5", "9.75"], "real");
      const { feature, encode, column, roundTrip } = await surveyColumn(
        ["1.25", "3.5", "9.75"].map((x) => `${x}e${power}`),
        "real",
      );
      expect(feature).toEqual(plain.feature);
      expect(encode(`3.5e${power}`)[0]).toBeCloseTo(3.5, 12);
      expect(roundTrip(`3.5e${power}`)).toBe(Number(`3.5e${power}`));
      expect(column.logJacobian(encode(`3.5e${power}`))).toBeCloseTo(-power * Math.LN10, 9);
    },
  );

  it("does not wrap large counts", async () => {
    const counts = [200, 1e6, 2 ** 31, 2 ** 32 + 1];
    const { roundTrip, feature } = await surveyColumn(counts, "count");
    expect([counts.map(roundTrip), feature.step]).toEqual([counts, 1]);
  });

  it.each([
    ["real", "Infinity"],
    ["real", "0x10"],
    ["real", "1e999"],
    ["count", "-1"],
    ["count", "2.5"],
    ["boolean", "2"],
    ["date", "soon"],
  ])("refuses in a %s column the cell %s, with its line", async (type, cell) => {
    const good = type === "date" ? "2020-01-01" : "1";
    await expect(surveyColumn([good, cell], type)).rejects.toThrow(
      /^rows.csv, line 3: Column "x": /,
    );
  });
});

describe("absence and words", () => {
  it("tells an empty cell from an unobserved one where absence is modelled", async () => {
    const optional = await surveyColumn([1, "", 2], "optional_real");
    expect([[...optional.encode("NA")], [...optional.encode(undefined)]]).toEqual([
      [0, NaN],
      [NaN, NaN],
    ]);
    const tags = await surveyColumn(["a,b", ""], "tags");
    expect([[...tags.encode("")], [...tags.encode(["b"])]]).toEqual([
      [0, 0],
      [0, 1],
    ]);
    expect([...(await surveyColumn(["a b", "a b", ""], "text")).encode("")]).toEqual([NaN, NaN]);
  });

  it("models the words that 1% of the cells contain", async () => {
    const { roundTrip } = await surveyColumn(
      [...repeat(197, ["Common"]), "twice, once once", "twice", "rare"],
      "text",
    );
    expect(roundTrip("rare once TWICE common")).toBe("common twice");
  });

  it("leaves out a word that comes once, however short the table", async () => {
    const { roundTrip } = await surveyColumn(["red fox", "red hen"], "text");
    expect(roundTrip("red fox")).toBe("red");
  });

  it("splits tags at spaces unless the labels hold spaces", async () => {
    const count = async (cells: string[]) =>
      (await surveyColumn(cells, "tags")).column.featureIds.length;
    expect(await count(["red blue", "red,green", "blue|green;red"])).toBe(3);
    expect(await count(["TV Dramas, Kids Shows", "TV Comedies", "TV Dramas"])).toBe(3);
  });
});

describe("features", () => {
  it("keeps awkward names apart", async () => {
    const names = ["__proto__", "constructor", "a", "a.nonzero", "a=b", "INDICATOR", "Indicator"];
    const columns = Object.fromEntries(names.map((name, index) => [name, [0, index + 1, 9]]));
    const { codec } = await survey(
      columns,
      Object.fromEntries(names.map((name) => [name, "sparse_real"])),
    );
    expect(new Set(codec.features.map(({ name }) => name)).size).toBe(2 * names.length);
    const row = codec.encode(Object.fromEntries(names.map((name, index) => [name, index + 1])));
    expect(names.map((name) => codec.column(name).decode(row))).toEqual([1, 2, 3, 4, 5, 6, 7]);
    expect(() => codec.encode({ toString: 1 } as never)).toThrow('There is no column "toString"');
  });

  it("are in the store's order, and an encoding alone gives the same rows", async () => {
    const columns = {
      r: [0.5, 2],
      n: [3, 4],
      u: ["_OTHER", "v"],
      big: ["x", "y"],
      small: ["z", "z"],
      b: [1, 0],
    };
    const { transforms, codec } = await survey(columns, {
      r: "nich",
      n: "gp",
      u: "dpd",
      big: "dd",
      small: "dd",
      b: "bb",
    });
    const encoding = encodingOf(transforms);
    expect(encoding.map(({ name }) => name)).toEqual(["b", "small", "big", "u", "n", "r"]);
    expect(encoding[3].symbols).toEqual({ _OTHER_: 0, v: 1, _OTHER: UNSEEN_LEVEL });
    const record = { r: 2, n: 4, u: "v", big: "y", small: "z", b: 1 };
    expect(new TableCodec(transformsFromEncoding(encoding)).encode(record)).toEqual(
      codec.encode(record),
    );
  });
});
