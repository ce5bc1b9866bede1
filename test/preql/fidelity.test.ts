import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { upTo } from "../../src/common/numbers.js";
import { Random } from "../../src/model/random.js";
import { fidelityVerdict } from "../../src/plot/page/trust.js";
import { ask, inquire } from "../../src/preql/ask.js";
import { Context } from "../../src/preql/context.js";
import { fidelityOf } from "../../src/preql/fidelity/fidelity.js";
import type { QuestionName } from "../../src/preql/questions.js";
import { Session } from "../../src/preql/session.js";
import type { Summary } from "../../src/preql/summary/types.js";
import { openDataset } from "../../src/runner/stored/open.js";
import { edit } from "../../src/tasks/edit/edit.js";
import { infer } from "../../src/tasks/infer/infer.js";
import { query } from "../../src/tasks/model.js";
import { buildModel } from "./built-model.js";

const random = new Random(1);
const rows = upTo(400).map((row) => ({
  zone: row % 4 === 0 ? "airport" : "town",
  long: row % 4 === 0,
  cash: row === 7 ? null : random.below(2) === 0,
}));
const schema = { zone: "categorical", long: "boolean", cash: "boolean" };
const sound = await buildModel(rows, schema, [[{ groups: rows.map(({ long }) => Number(long)) }]]);
const blind = await buildModel(rows, schema, [[{ groups: rows.map(() => 0) }]]);

function warningsOf(session: Session, name: QuestionName, input: Record<string, unknown>) {
  const warnings: string[] = [];
  ask(session, name, input, { onWarning: (message) => warnings.push(message) });
  return warnings;
}

describe("the summary", () => {
  it("names a tie that the model lacks, with shares that can be checked", () => {
    const { data, text } = inquire(new Session(blind.dataset), "summary", {}, {}).answer().report!;
    expect((data as Summary).fidelity).toMatchObject({
      columns: 3,
      pairs: 3,
      misses: [{ columns: ["zone", "long"], example: { rows: 1, model: expect.closeTo(0.25, 1) } }],
    });
    expect(text).toMatch(/- where .* \(rows: 100%, model: 2\d%\)/);
    expect(text).toContain(
      "On their own: cash\n  Tied to others in the rows, but not in the model: zone, long",
    );
  });

  it("finds no miss in a model that has the tie", () => {
    expect(sound.model.summary().fidelity.misses).toEqual([]);
  });

  it("advises a category for a count that no Poisson fits", async () => {
    const counts = upTo(300).map((row) => ({ seats: row % 5 === 0 ? 2 : 1 }));
    const summaryAs = async (seats: string) =>
      (await buildModel(counts, { seats }, [[{ groups: counts.map(() => 0) }]])).model.summary();
    const { fidelity, advice } = await summaryAs("gp");
    expect(fidelity.misses).toMatchObject([{ example: { event: "seats is 1", rows: 0.8 } }]);
    expect(advice).toContainEqual(expect.stringContaining('declare "seats" categorical'));
    expect((await summaryAs("categorical")).fidelity.misses).toEqual([]);
  });
});

describe("a sound model raises no alarm", () => {
  const missesOf = async (records: object[], types: object, groups: number[]) =>
    (await buildModel(records, types, [[{ groups }]])).model.summary().fidelity.misses;

  it("where cells go missing selectively, though a blind one does", async () => {
    const records = upTo(1200).map((row) => {
      const isOld = row % 2 === 0;
      const isHidden = !isOld && random.below(5) > 0;
      return { isOld, isRich: isHidden ? null : random.below(10) < (isOld ? 9 : 1) };
    });
    const types = { isOld: "boolean", isRich: "boolean" };
    expect(
      await missesOf(
        records,
        types,
        records.map(({ isOld }) => Number(isOld)),
      ),
    ).toEqual([]);
    expect(
      await missesOf(
        records,
        types,
        records.map(() => 0),
      ),
    ).toMatchObject([{ columns: ["isOld", "isRich"] }]);
  });

  it("where rows have weights, though a blind one does", async () => {
    const records = upTo(4).map((row) => ({ a: row < 2, b: row % 2 === 0, n: row % 3 ? 20 : 300 }));
    const types = { a: "boolean", b: "boolean", n: "weight" };
    const copies = records.flatMap((record) =>
      upTo(record.n).map(() => ({ a: record.a, b: record.b })),
    );
    const missesWith = async (groupOf: (row: { a: boolean }) => number) => {
      const { dataset } = await buildModel(records, types, [[{ groups: [0, 0, 0, 0] }]]);
      const whole = await buildModel(copies, { a: "boolean", b: "boolean" }, [
        [{ groups: copies.map(groupOf) }],
      ]);
      const session = new Session({ ...dataset, samples: whole.dataset.samples });
      return fidelityOf(new Context(session, undefined, {})).misses;
    };
    expect(await missesWith(({ a }) => Number(a))).toEqual([]);
    expect(await missesWith(() => 0)).toMatchObject([{ example: { rows: 300 / 320 } }]);
  });

  it("where a large table's rows come in turns", async () => {
    const records = upTo(20_000).map((row) => ({ a: row % 2 === 0 }));
    expect(
      await missesOf(
        records,
        { a: "boolean" },
        records.map(() => 0),
      ),
    ).toEqual([]);
  });
});

describe("a question", () => {
  const session = new Session(blind.dataset);

  it.each<[QuestionName, Record<string, unknown>]>([
    ["predict", { target: "long", given: { zone: "airport" } }],
    ["explain", { target: "long", given: { zone: "airport", cash: true } }],
    ["probability", { event: { zone: "airport", long: true } }],
    ["logp", { rows: [rows[0], rows[1]] }],
    ["simulate", {}],
    ["relate", { columns: ["zone"] }],
  ])("warns once if it rests on a miss: %s", (name, input) => {
    expect(warningsOf(session, name, input)).toEqual([
      expect.stringMatching(/^This rests on zone with long, which the model misses: where /),
    ]);
    expect(warningsOf(new Session(sound.dataset), name, input)).toEqual([]);
  });

  it.each<[QuestionName, Record<string, unknown>]>([
    ["predict", { target: "cash", given: { zone: "airport", long: true } }],
    ["predict", { rows: [rows[7]] }],
    ["distribution", { target: "long" }],
    ["simulate", { columns: ["zone", "cash"] }],
    ["impute", {}],
  ])("is silent if it does not: %s", (name, input) => {
    expect(warningsOf(session, name, input)).toEqual([]);
  });
});

describe("the stored comparison", async () => {
  const store = mkdtempSync(join(tmpdir(), "loom-fidelity-"));
  afterAll(() => rmSync(store, { recursive: true }));
  const stored = (name: string) => openDataset(name, { store }).storedFidelity?.();
  const pathOf = (name: string) => join(store, name, "query/fidelity.json");

  it("spares a question the rows", async () => {
    await blind.model.save("spared", { store });
    expect(stored("spared")).toEqual(blind.model.summary().fidelity);
    const table = () => expect.unreachable();
    const session = new Session({ ...openDataset("spared", { store }), table });
    expect(warningsOf(session, "simulate", {})).toHaveLength(1);
  });

  it("is not taken for another model's", async () => {
    await blind.model.save("lent", { store });
    const session = new Session(openDataset("lent", { store }), new Session(sound.dataset).model);
    expect(warningsOf(session, "simulate", {})).toEqual([]);
  });

  it("follows edits and further inference", async () => {
    await blind.model.save("changed", { store });
    await edit("changed", { op: "removeColumns", columns: ["cash"] }, { store });
    expect(stored("changed")).toMatchObject({ columns: 2, misses: [{}] });
    await infer("changed", { store, more: true, passes: 20, threads: 1 });
    expect(stored("changed")).toMatchObject({ columns: 2, misses: [] });
  });

  it("is measured anew where it is stale, damaged or absent", async () => {
    await sound.model.save("other", { store });
    await blind.model.save("spoilt", { store });
    const own = readFileSync(pathOf("spoilt"), "utf8");
    for (const content of [readFileSync(pathOf("other")), own.replace("zone", "cash"), "{", null]) {
      if (content === null) rmSync(pathOf("spoilt"));
      else writeFileSync(pathOf("spoilt"), content);
      expect(stored("spoilt")).toBeUndefined();
      expect((await query("spoilt", { store })).summary().fidelity.misses).toHaveLength(1);
    }
  });
});

it("claims no fit where it could compare nothing", () => {
  expect(fidelityVerdict({ columns: 0, pairs: 0, misses: [] } as never)).toEqual({
    isGood: false,
    headline: "The model is untested",
    detail: "No column has enough cells to be compared.",
  });
});
