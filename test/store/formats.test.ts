import { cpSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { edit, infer, ingest, list, type Model, query } from "../../src/index.js";
import { answerOf, fixturePath, nearly, recordedIn } from "./recorded.js";
import { scratch, snapshot } from "./scratch.js";

describe.each([
  [1, 60],
  [2, 60],
  [3, 240],
])("a dataset in store format %i", (format, rowCount) => {
  const ORDERS = fixturePath(`store-${format}/orders`);

  function expectRecordedAnswers(model: Model): void {
    for (const each of recordedIn(`store-${format}`)) {
      expect(answerOf(model, each), `${each.question} ${JSON.stringify(each.args)}`).toMatchObject(
        nearly(each.answer) as object,
      );
    }
  }

  function storeWithCopy(): string {
    const store = scratch();
    cpSync(ORDERS, join(store, "orders"), { recursive: true });
    return store;
  }

  it("gives the answers that it gave when it was written, and is left as it is", async () => {
    const before = snapshot(ORDERS);
    expectRecordedAnswers(await query(ORDERS));
    expect(snapshot(ORDERS)).toEqual(before);
  });

  it("opens its consensus, which is sample 0", async () => {
    const row = { plan: "pro", length: 38.2, mass: 96.1 };
    const [whole, consensus] = [await query(ORDERS), await query(ORDERS, { consensus: true })];
    expect(consensus.logp(row)).toBe(whole.logp(row, { sample: [0] }));
  });

  it("passes for sound, and gives the same answers once saved anew", async () => {
    const store = storeWithCopy();
    expect(await ingest("orders", { store })).toMatchObject({ skipped: true });
    await (await query("orders", { store })).save("again");
    expectRecordedAnswers(await query("again", { store }));
  });

  it("takes further edits and further inference", async () => {
    const store = storeWithCopy();
    await edit("orders", { op: "appendRows", rows: [{ order: "B01", copies: 1 }] }, { store });
    const { fitted } = await infer("orders", { store, more: true, passes: 1, threads: 1 });
    expect(fitted).toEqual([0, 1]);
    expect(list({ store })).toMatchObject([
      { rows: rowCount + 1, columns: 16, samples: 2, edits: 2 },
    ]);
  });
});
