import fc from "fast-check";
import { beforeAll, expect, test } from "vitest";
import type { Dataset } from "../../../src/dataset/dataset.js";
import type { Edit } from "../../../src/dataset/edit/edits.js";
import { readRow } from "../../../src/model/feature-table.js";
import { Random } from "../../../src/model/random.js";
import { TableCodec } from "../../../src/schema/table-codec.js";
import { editDataset } from "../../../src/tasks/edit/in-memory.js";
import { emptyModel, modelOf } from "../../../src/tasks/model.js";
import { contentOf, fitted, orchard, SCHEMA, tree, type Tree } from "../orchard.js";
import { expectStatisticsToFollow } from "./recount.js";

let start: Dataset;
beforeAll(async () => void (start = await fitted()));

const NOVELTIES: Tree = {
  fruit: "Quince",
  farm: "far away",
  pests: 40,
  height: -1.234,
  girth: 900,
  rain: 7,
};

/** The table that the edits should give, kept the plain way. */
class Ledger {
  readonly columns: string[];
  readonly rows: Tree[];

  constructor(rows: Tree[]) {
    this.rows = structuredClone(rows);
    this.columns = Object.keys(SCHEMA).slice(1);
  }

  /** A random edit that is valid here, which it also makes to itself. */
  next(random: Random): Edit {
    const { rows, columns } = this;
    const pick = <Item>(items: Item[]) => items[random.below(items.length)];
    const fresh = (id: string): Tree => ({
      ...tree(id, random),
      ...(random.below(2) && NOVELTIES),
    });
    const absent = Object.keys(NOVELTIES).filter((name) => !columns.includes(name));
    const choice = random.below(7);
    if (choice < 2 && rows.length > 0 && columns.length > 0) {
      const [row, column] = [pick(rows), pick(columns)];
      const id = row.id as string;
      row[column] = choice === 0 ? fresh(id)[column] : null;
      return choice === 0
        ? { op: "set", id, column, value: row[column] }
        : { op: "clear", id, column };
    }
    if (choice === 2) {
      const removed = rows.splice(random.below(rows.length), pick([1, 3, 20]));
      return { op: "removeRows", ids: removed.map(({ id }) => id as string) };
    }
    if (choice === 3)
      return {
        op: "removeColumns",
        columns: columns.splice(random.below(columns.length), pick([1, 2, 8])),
      };
    if (choice < 6 && absent.length > 0 && rows.length > 0) {
      const column = pick(absent) as keyof typeof SCHEMA;
      columns.push(column);
      for (const row of rows) row[column] = fresh("")[column];
      const given = rows.map((row) => ({ id: row.id, [column]: row[column] })).reverse();
      return { op: "appendColumns", rows: given, schema: { [column]: SCHEMA[column] } };
    }
    const id = [...Array(99).keys()]
      .map((n) => `t${n}`)
      .find((free) => rows.every((row) => row.id !== free))!;
    const cells = fresh(id);
    rows.push(Object.fromEntries(["id", ...columns].map((name) => [name, cells[name]])));
    return { op: "appendRows", rows: [{ ...rows.at(-1) }] };
  }

  expectIn(dataset: Dataset): void {
    const header = ["id", ...this.columns];
    const cells = this.rows.map((row) => header.map((name) => String(row[name] ?? "")));
    expect([...dataset.cellRows()]).toEqual(cells);
    expect(dataset.ids()).toEqual(cells.map(([id]) => id));
    const { columns } = new TableCodec(dataset.transforms);
    const decoded = this.rows.map((_, row) =>
      columns.map((column) => column.decode(readRow(dataset.table(), row))),
    );
    const given = this.rows.map((row) => columns.map(({ name }) => row[name] ?? null));
    expect(decoded).toEqual(given);
  }
}

test.each([
  ["plain", false],
  ["weighted", true],
])(
  "after any edits to a %s table, its cells are those asked for, and the statistics follow",
  async (_, isWeighted) => {
    const weights = { Apple: 2.5, Pear: 0.5 };
    const first = isWeighted
      ? await fitted(orchard(), { ...SCHEMA, fruit: { type: "categorical", weights } })
      : start;
    const batchSizes = fc.array(fc.integer({ min: 1, max: 5 }), { minLength: 1, maxLength: 3 });
    const property = fc.asyncProperty(fc.nat(), batchSizes, async (seed, sizes) => {
      const random = new Random(seed);
      const ledger = new Ledger(orchard());
      let dataset = first;
      for (const length of sizes) {
        dataset = await editDataset(
          dataset,
          Array.from({ length }, () => ledger.next(random)),
          { seed },
        );
        ledger.expectIn(dataset);
        expectStatisticsToFollow(dataset);
      }
    });
    await fc.assert(property, { seed: 1, numRuns: 15 });
  },
);

test("the recount notices a row in the wrong group", () => {
  const kind = start.samples[0].kinds.findIndex(({ groupSizes }) => groupSizes.length > 1);
  const { groupIds, latents } = structuredClone(start.assignments(0));
  const [a, b] = [0, 1].map((group) => groupIds[kind].indexOf(group));
  [groupIds[kind][a], groupIds[kind][b]] = [1, 0];
  const swapped = {
    ...start,
    samples: [start.samples[0]],
    assignments: () => ({ groupIds, latents }),
  };
  expect(() => expectStatisticsToFollow(swapped)).toThrow();
});

test("new rows join the groups of rows like them, and old rows stay together", async () => {
  const twins = Array.from({ length: 40 }, (_, row) => ({
    a: row % 2,
    b: row % 2,
    c: row % 2,
    d: row % 2,
  }));
  const before = await fitted(twins, { a: "boolean", b: "boolean", c: "boolean", d: "boolean" }, 1);
  const after = await editDataset(before, { op: "appendRows", rows: twins.slice(0, 10) });
  expect(after.ids().slice(39, 42)).toEqual(["39", "40", "41"]);
  const [was, is] = [before, after].map((dataset) => [...dataset.assignments(0).groupIds[0]]);
  const companions = (groups: number[]) =>
    groups.slice(0, 40).map((group) => groups.indexOf(group));
  expect(companions(is)).toEqual(companions(was));
  const withTheirKind = is
    .slice(40)
    .filter((group, row) => is.indexOf(group) < 40 && is.indexOf(group) % 2 === row % 2);
  expect(withTheirKind.length).toBeGreaterThanOrEqual(8);
});

test("each write mode allows what it says", async () => {
  const cleared = await editDataset(start, [
    { op: "set", id: "t0", column: "pests", value: "NA" },
    { op: "set", id: "t1", column: "pests", value: 1 },
  ]);
  const allowed = async (overwrite: "never" | "missing" | "always") => {
    const edits: Edit[] = [
      { op: "appendRows", rows: [{ id: "new", pests: 3 }] },
      {
        op: "update",
        rows: [
          { id: "t0", pests: 3 },
          { id: "t1", pests: null },
        ],
      },
      { op: "set", id: "t1", column: "pests", value: 3 },
      { op: "clear", id: "t1", column: "pests" },
    ];
    const outcomes = await Promise.allSettled(
      edits.map((edit) => editDataset(cleared, edit, { overwrite })),
    );
    return outcomes.map(
      (outcome) => outcome.status === "fulfilled" || !/overwrite is/.test(outcome.reason),
    );
  };
  expect(await allowed("never")).toEqual([true, false, false, false]);
  expect(await allowed("missing")).toEqual([true, true, false, false]);
  expect(await allowed("always")).toEqual([true, true, true, true]);
});

test.each<[unknown, RegExp]>([
  [{ op: "set", id: "t1", column: "pests", value: -1 }, /"pests": -1 is not a count/],
  [{ op: "set", id: "t1", column: "ripe", value: "maybe" }, /"ripe": "maybe"/],
  [{ op: "set", id: "t1", column: "id", value: "t2" }, /an id cannot be changed/],
  [{ op: "set", id: "t1", column: "pest", value: 1 }, /Did you mean "pests"/],
  [{ op: "set", id: "t1", column: "pests" }, /item 2: set needs "value"/],
  [{ op: "clear", id: "t0", column: "pests" }, /no row with the id "t0"/],
  [{ op: "appendRows", rows: [{ id: "a" }, { id: "t1" }] }, /row 2: there is already a row/],
  [{ op: "appendRows", rows: [{ pests: 1 }] }, /needs an id/],
  [{ op: "appendRows", rows: [{ id: "a", rainn: 1 }] }, /Did you mean "rain"/],
  [{ op: "appendColumns", rows: [{ age: 1 }] }, /has 1 rows and the dataset has 15/],
  [{ op: "appendColumns", rows: [{ id: "t1", rain: 1 }] }, /already has a column "rain"/],
  [{ op: "removeColumns", columns: ["id"] }, /cannot be removed/],
  [{ op: "removeRow", ids: [] }, /Did you mean "removeRows"/],
])("%j is refused, with the edit before it", async (edit, message) => {
  const before = structuredClone(contentOf(start));
  const model = modelOf(start);
  await expect(model.edit([{ op: "removeRows", ids: ["t0"] }, edit as Edit])).rejects.toThrow(
    message,
  );
  expect(model.summary().rows).toBe(16);
  expect(contentOf(start)).toEqual(before);
});

test("a new column's type is guessed, and numbers are taken in the dataset's own spelling", async () => {
  const commas = await fitted([{ x: "1,5" }, { x: "2,25" }, { x: "1.000,5" }], { x: "real" }, 1);
  const edited = await editDataset(commas, [
    { op: "set", id: 0, column: "x", value: 1.125 },
    {
      op: "appendColumns",
      rows: [{ ["__proto__"]: "yes" }, { ["__proto__"]: "no" }, { ["__proto__"]: "no" }],
    },
  ]);
  expect(edited.transforms.columns.map(({ name, type }) => [name, type])).toEqual([
    ["x", "real"],
    ["__proto__", "boolean"],
  ]);
  expect([...readRow(edited.table(), 0)]).toEqual([1, 1.125]);
});

test("a model that starts from an empty table learns from the rows that it is given", async () => {
  const model = await emptyModel({ samples: 1 });
  const rows = orchard(30).map(({ id, fruit, height }) => ({ id, fruit, height }));
  await Promise.all(
    [rows.slice(0, 20), rows.slice(20)].map((part) => model.edit({ op: "appendRows", rows: part })),
  );
  expect(model.summary().rows).toBe(30);
  const fruits = [2.4, 5.4].map((height) => model.predict("fruit", { given: { height } }).value);
  expect(fruits).toEqual(["Apple", "Pear"]);
});

test("a model with no columns yet answers for rows, none of whose cells it knows", async () => {
  const model = await emptyModel({ samples: 2 });
  const options = { onWarning: () => {} };
  expect(model.logp({ fruit: "Pear" }, options)).toBe(0);
  expect(model.predict([{ fruit: "Pear" }], { count: 1, ...options })).toEqual([{ fruit: "Pear" }]);
});
