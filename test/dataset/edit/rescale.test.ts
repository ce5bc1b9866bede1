import { describe, expect, test } from "vitest";
import { fit, type Model } from "../../../src/index.js";
import { Random } from "../../../src/model/random.js";
import { Chain } from "../../../src/sampler/chain.js";
import { profileOf } from "../../../src/sampler/search/warps/profile.js";
import { outdatedWarps } from "../../../src/sampler/start/outdated.js";
import { loadRows } from "../../../src/tasks/ingest/load-rows.js";

const random = new Random(5);
/** A mass of 200 g a centimetre, give or take 50 g. */
const ROWS = Array.from({ length: 150 }, () => {
  const length = Math.round(200 + 30 * random.normal()) / 10;
  return { length, mass: Math.round(200 * length + 50 * random.normal()) };
});

function expectMass(model: Model, convert = (grams: number) => grams) {
  const { value, low, high } = model.predict("mass", { given: { length: 22 } });
  const gram = Math.abs(convert(1) - convert(0));
  expect(Math.abs(Number(value) - convert(4400)) / gram).toBeLessThan(30);
  // The true 90% interval is 165 g wide; without the length it is 2,000.
  expect((Number(high) - Number(low)) / gram).toBeLessThan(260);
}

describe.each([
  ["kilograms", (grams: number) => grams / 1000],
  ["milligrams", (grams: number) => grams * 1000],
  ["another zero", (grams: number) => grams - 1e5],
])("a column that is updated to %s", (_, convert) => {
  test("is predicted in them, as sharply as before", async () => {
    const model = await fit(ROWS, { samples: 2 });
    await model.edit({
      op: "update",
      rows: ROWS.map(({ mass }, id) => ({ id, mass: convert(mass) })),
    });
    expectMass(model, convert);
  });
});

test.each([1e6, 1e12, 1e30])("clearing a cell of %d heals its column", async (wild) => {
  const model = await fit(ROWS.with(3, { length: 20, mass: wild }), { samples: 2 });
  await model.edit({ op: "clear", id: 3, column: "mass" });
  expectMass(model);
});

test("continuing a sample renews a warp that its values have left behind, and no other", async () => {
  const problemOf = async (rows: object[]) => {
    const { features, table } = await loadRows({ rows, schema: { length: "real", mass: "real" } });
    return { features, table: table() };
  };
  const run = (chain: Chain) => {
    while (!chain.finished) chain.step();
    return chain.result();
  };
  const plan = { seed: 0, sampleIndex: 0, budget: { work: 2e7 } };
  const start = run(Chain.start(await problemOf(ROWS), plan));
  const after = await problemOf(ROWS.map((row) => ({ ...row, mass: row.mass / 1000 })));
  const profiles = new Map(
    after.features.map((feature, id) => [
      id,
      profileOf(feature, after.table.columns[id] as Float64Array),
    ]),
  );
  expect(outdatedWarps(start.sample, profiles)).toEqual([1]);
  const { sample } = run(Chain.from(after, plan, start));
  expect(outdatedWarps(sample, profiles)).toEqual([]);
  expect(sample.kinds[0].components).toMatchObject([{ featureIds: [0, 1] }]);
});
