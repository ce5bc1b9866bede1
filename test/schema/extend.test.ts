import { describe, expect, it } from "vitest";
import { extendTransforms, removeColumns } from "../../src/schema/extend/extend.js";
import { TableCodec } from "../../src/schema/table-codec.js";
import { type Columns, survey, tableOf, times } from "./helpers.js";

async function extend(columns: Columns, codebook: object | undefined, more: Columns) {
  const before = await survey(columns, codebook, { allowEmpty: true });
  const untouched = structuredClone(before.transforms);
  const { transforms } = await extendTransforms(before.transforms, tableOf(more), {
    rowCount: Object.values(columns)[0].length,
  });
  expect(before.transforms).toEqual(untouched);
  const codec = new TableCodec(transforms);
  const back = (name: string, cell: string | number) =>
    codec.column(name).decode(codec.encode({ [name]: cell }));
  return {
    transforms,
    codec,
    back,
    feature: (name: string) => codec.features.find((each) => each.name === name),
  };
}

describe("extending transforms", () => {
  it("appends levels, however common, and keeps the old codes", async () => {
    const { codec } = await extend({ x: ["a", "b", "b"] }, undefined, {
      x: ["c", "c", "c", "NA", "7", "7.0"],
    });
    expect(["b", "a", "c", "7"].map((x) => codec.encode({ x })[0])).toEqual([0, 1, 2, 3]);
    expect(codec.features[0].levelCount).toBe(4);
  });

  it("places a new level of an ordinal only where its order is known", async () => {
    const { codec } = await extend({ x: ["low", "high"] }, { x: "ordinal" }, { x: ["medium"] });
    expect(
      codec
        .column("x")
        .target()
        .outcomes.map(({ value }) => value),
    ).toEqual(["low", "medium", "high"]);
    await expect(extend({ x: ["low", "high"] }, { x: "ordinal" }, { x: ["odd"] })).rejects.toThrow(
      "line 2",
    );
  });

  it("takes NA as a level when told to, unless the rows so far use it for missing", async () => {
    const before = await survey({ x: ["a", "b", "b"], y: ["a", "NA", "b"], n: [1.5, 2, 3] });
    const more = tableOf({ x: ["NA"], y: ["NA"], n: ["NA"] }, { notMissing: ["NA"] });
    const { transforms, warnings } = await extendTransforms(before.transforms, more);
    const { columns } = new TableCodec(transforms);
    expect(columns.map((column) => column.isMissing("NA"))).toEqual([false, true, true]);
    expect(warnings).toEqual([expect.stringMatching(/"y".*stays a missing value/)]);
  });

  it("adds a label to a mixed column", async () => {
    const { back, feature } = await extend(
      { x: [1, 2, "refused"] },
      { x: "mixed" },
      { x: ["unsure", 2.5, "unsure"] },
    );
    expect(["refused", "unsure", 2.5].map((cell) => back("x", cell))).toEqual([
      "refused",
      "unsure",
      2.5,
    ]);
    expect(feature("x.label")?.levelCount).toBe(3);
  });

  it("keeps the usual step when a few values have more decimals, and keeps those values", async () => {
    const ages = [...times(100, (row) => 1 + (row % 50)), 0.4167, ...times(30, () => 89 / 3)];
    const { back, feature } = await extend({ x: ages }, undefined, { x: [28.5] });
    expect(feature("x")).toMatchObject({ step: 1, lower: 0 });
    expect([0.4167, 89 / 3, 28.5, 41.9816].map((x) => back("x", x))).toEqual([
      0.4167,
      89 / 3,
      28.5,
      42,
    ]);
    const tenths = await survey({ x: times(100, (row) => row + (row % 5 ? 0 : 0.1)) });
    expect(tenths.codec.features[0].step).toBe(0.1);
  });

  it("keeps the step for a few edited cells with more decimals, but not for many", async () => {
    const years = { x: times(100, (row) => row) };
    const few = await extend(years, undefined, { x: [28.37] });
    expect([few.feature("x")?.step, few.back("x", 28.37)]).toEqual([1, 28.37]);
    const many = await extend(years, undefined, { x: times(10, (row) => row + 0.5) });
    expect(many.feature("x")?.step).toBe(0.5);
  });

  it("lets guessed bounds and steps give way, but not declared ones", async () => {
    const { back } = await extend({ x: [20, 35], y: [5, 5] }, undefined, { x: [-0.25], y: [6] });
    expect([back("x", -0.25), back("x", 35), back("y", 6), back("y", 5)]).toEqual([
      -0.25, 35, 6, 5,
    ]);
    await expect(
      extend({ x: [20] }, { columns: { x: { lower: 0 } } }, { x: [-1] }),
    ).rejects.toThrow("declared lower bound");
  });

  it("takes later and finer dates, and a gap of the other sign", async () => {
    const days = (first: number) => times(6, (row) => `2020-01-${first + row}`);
    const { back, feature } = await extend({ a: days(10), b: days(12) }, undefined, {
      a: ["2021-05-01 08:30"],
      b: ["2021-04-01"],
    });
    expect(back("a", "2021-05-01 08:30")).toBe("2021-05-01 08:30");
    expect([feature("a.month")?.levelCount, feature("b.since.a")?.lower]).toEqual([2, undefined]);
  });

  it("grows from a table without rows", async () => {
    const codebook = { columns: { n: "real", c: "categorical", t: "tags", g: null } };
    const { back } = await extend({ n: [], c: [], t: [], g: [] }, codebook, {
      n: [1.25],
      c: ["a"],
      t: ["p"],
      g: ["yes"],
    });
    expect([back("n", 1.25), back("c", "a"), back("t", "p"), back("g", 1)]).toEqual([
      1.25,
      "a",
      "p",
      "yes",
    ]);
  });

  it("adds a column with its gaps, and removes it with them", async () => {
    const first = { a: ["2020-01-13", "2020-02-14"] };
    const { transforms, feature } = await extend(first, undefined, {
      ...first,
      b: ["2020-03-13", ""],
    });
    expect(feature("b.since.a")).toBeDefined();
    expect(removeColumns(transforms, ["b"])).toEqual((await survey(first)).transforms);
  });
});
