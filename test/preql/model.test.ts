import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import fc from "fast-check";
import { afterAll, describe, expect, it } from "vitest";
import { LoomError } from "../../src/common/errors.js";
import { ask, inquire } from "../../src/preql/ask.js";
import { optionsOf } from "../../src/preql/declaration.js";
import { ROW_QUESTIONS } from "../../src/preql/declarations/rows.js";
import { type QuestionName, QUESTIONS } from "../../src/preql/questions.js";
import { Session } from "../../src/preql/session.js";
import { buildModel } from "./built-model.js";
import { buildShop } from "./shop.js";

const { model, dataset } = await buildShop();
const session = new Session(dataset);
const folder = mkdtempSync(join(tmpdir(), "loom-model-"));
afterAll(() => rmSync(folder, { recursive: true }));

async function gather<Item>(items: AsyncIterable<Item>) {
  const all: Item[] = [];
  for await (const item of items) all.push(item);
  return all;
}

it("has a method for each question", () => {
  const missing = Object.keys(QUESTIONS).filter(
    (name) => typeof model[name as QuestionName] !== "function",
  );
  expect(missing).toEqual([]);
});

it("takes an option by position or by name", () => {
  const expected = model.simulate(["tier"], { count: 3 });
  expect(expected.map(Object.keys)).toEqual([["tier"], ["tier"], ["tier"]]);
  expect(model.simulate("tier", { count: 3 })).toEqual(expected);
  expect(model.simulate({ columns: ["tier"], count: 3 })).toEqual(expected);
});

it("takes empty conditions for none", () => {
  const rows = [{ tier: "gold" }];
  expect(ask(session, "logp", { rows, values: {} })).toEqual(model.logp(rows));
});

it("gives the conditions back as they were given", () => {
  const given = { price: 4.123, town: "Atlantis", rebate: "3%", items: { gt: 50 } };
  const [row] = model.simulate(["tier"], { given, includeGiven: true, count: 1 });
  expect(row).toMatchObject({ price: 4.123, town: "Atlantis", rebate: 0.03 });
  expect(row.items).toBeGreaterThan(50);
});

it.each<[QuestionName, Record<string, unknown>, RegExp]>([
  ["predict", { target: "prize" }, /no column "prize". Did you mean "price"/],
  ["predict", { target: "memo" }, /"memo" is not modelled/],
  ["predict", { target: "price", givn: {} }, /no option "givn". Did you mean "given"/],
  ["predict", { target: "price", estimate: "meen" }, /Did you mean "mean"/],
  ["predict", { target: "price", sample: [3] }, /among 0, 1, 2/],
  ["predict", { target: "price", given: { mass: { min: 1 } } }, /takes gt, gte, lt and lte/],
  ["predict", { target: "price", given: { mass: null } }, /absence is not modelled/],
  ["predict", { target: "mass", given: { price: { lt: -5 } } }, /No row can have price<-5/],
  ["predict", {}, /Give rows to fill, or a column/],
  ["simulate", { count: 0.5 }, /whole number of at least 1/],
  ["logp", { rows: "rows.csv" }, /iterate method/],
  ["probability", { event: { length: 3 } }, /"length".*Give a range/],
  ["explain", { target: "price" }, /no conditions to explain the target by/],
])("%s refuses %j", (name, input, message) => {
  expect(() => ask(session, name, input)).toThrow(message);
});

describe("options of any shape", () => {
  const column = fc.constantFrom(...model.columns.map(({ name }) => name));
  const anyCell = fc.constantFrom<unknown>(
    null,
    "",
    0,
    -1,
    3,
    0.5,
    1e300,
    "gold",
    "2021-02-03",
    true,
  );
  const storedCell = (name: string) =>
    fc.constantFrom(...[0, 1, 2].map((position) => model.datum({ position })[name]));
  /** Mostly of the column's own values, or nearly every input would be refused for them. */
  const clause = column.chain((name) => {
    const cell = fc.oneof({ arbitrary: storedCell(name), weight: 4 }, anyCell);
    const range = fc.record({ gt: cell, lte: cell }, { requiredKeys: [] });
    const condition = fc.oneof(
      { arbitrary: cell, weight: 4 },
      fc.array(cell, { maxLength: 2 }),
      range,
    );
    return fc.tuple(fc.constant(name), condition);
  });
  const conditions = fc.array(clause, { maxLength: 2 }).map(Object.fromEntries);
  const fitting = {
    column,
    columns: column,
    conditions,
    rows: fc.array(conditions, { maxLength: 2 }),
    cell: anyCell,
  };
  const junk = fc.jsonValue({ maxDepth: 1 }).filter((value) => typeof value !== "number");
  const RUNS = 100;

  it.each(Object.entries(ROW_QUESTIONS))(
    "get from %s a sound answer or a LoomError",
    (name, question) => {
      const options = Object.entries(optionsOf(question)).filter(([, { kind }]) => kind in fitting);
      const values = options.map(([key, { kind }]) => [
        key,
        fc.oneof({ arbitrary: fitting[kind as keyof typeof fitting], weight: 9 }, junk),
      ]);
      const inputs = fc.record(Object.fromEntries(values), {
        requiredKeys: options.filter(([, { required }]) => required).map(([key]) => key),
      });
      let answered = 0;
      const property = fc.property(inputs, (input) => {
        try {
          const { columns, rows } = inquire(session, name as QuestionName, input, {}).answer();
          const all = Array.from(rows);
          for (const cells of all) expect(cells).toHaveLength(columns.length);
          expect(all.flat().filter((cell) => cell === undefined || Number.isNaN(cell))).toEqual([]);
          if (all.length > 0) answered++;
        } catch (error) {
          if (!(error instanceof LoomError)) throw error;
        }
      });
      fc.assert(property, { seed: 1, numRuns: RUNS });
      // Refusing everything must not pass, and nor must taking everything.
      expect(answered).toBeGreaterThan(RUNS / 20);
      expect(answered).toBeLessThan(RUNS);
    },
  );
});

it("streams a file, with typed cells, and numbers its rows across batches", async () => {
  const rows = join(folder, "rows.csv");
  writeFileSync(rows, `price,rebate,tier\n${"85.123,20%,\n".repeat(3000)}`);
  const scores = await gather(model.iterate("logp", { rows }));
  expect(scores).toHaveLength(3000);
  expect(scores[2999]).toEqual({
    id: "2999",
    logp: expect.closeTo(model.logp({ price: 85.123, rebate: 0.2 }), 6),
  });
  for await (const row of model.iterate("predict", { rows })) {
    expect(row).toEqual({ price: 85.123, rebate: 0.2, tier: "gold" });
    break;
  }
});

it("fills a row of a file that is all gaps", async () => {
  const rows = join(folder, "gaps.csv");
  writeFileSync(rows, "tier,grade\n,\ngold,\n,\n");
  const filled = await gather(model.iterate("predict", { rows }));
  expect(filled.map(({ tier }) => tier)).toEqual(["basic", "gold", "basic"]);
});

it("draws no more than is read", async () => {
  let count = 0;
  for await (const { tier } of model.iterate("simulate", { count: 1e12 }))
    if (tier && ++count === 5) break;
  expect(count).toBe(5);
});

it("takes __proto__ and constructor for ordinary columns", async () => {
  const record = (...cells: unknown[]) =>
    Object.fromEntries(["__proto__", "constructor"].map((name, at) => [name, cells[at]]));
  const rows = [record("a", "x"), record("a", "x"), record("b", "y"), record("b", "y")];
  const built = await buildModel(rows, record("categorical", "categorical"), [
    [{ groups: [0, 0, 1, 1] }],
  ]);
  const filled = built.model.predict([record(null, "y"), JSON.parse('{ "__proto__": "a" }')]);
  expect(filled.map(Object.entries)).toEqual([rows[2], rows[0]].map(Object.entries));
});
