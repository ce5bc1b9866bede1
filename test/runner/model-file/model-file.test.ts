import { readFileSync, writeFileSync } from "node:fs";
import { crc32, inflateRawSync } from "node:zlib";
import { describe, expect, it } from "vitest";
import { emptyModel, fit, load, type Model, query } from "../../../src/index.js";
import { QUESTIONS } from "../../../src/preql/questions.js";
import { enterScratch, loom, succeed } from "../../cli/in-process.js";
import { answerOf, fixturePath, nearly, recordedIn } from "../../store/recorded.js";

const ORDERS = fixturePath("store-2/orders");
const RECORDED = recordedIn("store-2");
const NEEDS_ROWS = /needs a model that has the rows .* --with-rows/;

const orders = await query(ORDERS);
const [bare, whole] = [orders.export(), orders.export({ withRows: true })];
const contentOf = (file: Uint8Array): Buffer => inflateRawSync(file.subarray(20));

describe("a model file", () => {
  it("answers every question exactly as its dataset does, if it has the rows", async () => {
    const loaded = await load(whole);
    for (const each of RECORDED) expect(answerOf(loaded, each)).toEqual(answerOf(orders, each));
    expect(loaded.surprisal({ top: 3 })).toEqual(orders.surprisal({ top: 3 }));
  });

  it("answers alike without the rows, or says that it needs them", async () => {
    const loaded = await load(bare);
    const [refused, answered] = [true, false].map((needsRows) =>
      RECORDED.filter(
        ({ question }) => !!QUESTIONS[question].needs?.includes("rows") === needsRows,
      ),
    );
    expect(Math.min(refused.length, answered.length)).toBeGreaterThan(2);
    for (const each of answered) expect(answerOf(loaded, each)).toEqual(answerOf(orders, each));
    for (const each of refused) expect(() => answerOf(loaded, each)).toThrow(NEEDS_ROWS);
    await expect(loaded.edit([])).rejects.toThrow("To edit a model needs its rows");
    expect(() => loaded.export({ withRows: true })).toThrow("has none to export");
  });

  it("has the same bytes whenever it is written, even by a model that was loaded", async () => {
    const loaded = await load(whole);
    expect(Buffer.compare(loaded.export({ withRows: true }), whole)).toBe(0);
    expect(Buffer.compare(loaded.export(), bare)).toBe(0);
    expect(Buffer.compare((await load(bare)).export(), bare)).toBe(0);
  });

  it("has the header that its format describes", () => {
    const file = Buffer.from(bare);
    expect(file.toString("latin1", 0, 8)).toBe("\x89LOOM\r\n\x1a");
    expect([8, 12, 16].map((at) => file.readUInt32LE(at))).toEqual([
      crc32(file.subarray(12)),
      1,
      contentOf(file).length,
    ]);
  });

  it("is loaded from any holder of bytes, which may change afterwards", async () => {
    const row = { plan: "pro", mass: 96.1 };
    const padded = Uint8Array.from([0, ...bare]);
    const forms = [padded.subarray(1), bare.slice().buffer, new Blob([bare]), new Response(bare)];
    const models = await Promise.all(forms.map((form) => load(form)));
    padded.fill(0);
    for (const model of models) expect(model.logp(row)).toBe(orders.logp(row));
    await expect(load(new Response("", { status: 404 }))).rejects.toThrow("answered 404");
    await expect(load({} as Blob)).rejects.toThrow("load takes the bytes");
  });

  it("can be edited if it has the rows, even if there are none yet", async () => {
    const empty = await emptyModel({ schema: { size: "real", kind: "categorical" }, samples: 2 });
    const loaded = await load(empty.export({ withRows: true }));
    await loaded.edit({ op: "appendRows", rows: [{ size: 1.5, kind: "plum" }] });
    const again = await load(loaded.export({ withRows: true }));
    expect(again.datum("0")).toEqual(loaded.datum("0"));
  });

  it("holds no id and no cell of a column that is not modelled, unless it has the rows", async () => {
    const rows = Array.from({ length: 30 }, (_, at) => ({
      who: `person-${at}`,
      note: `secret-${at}`,
      origin: "undisclosed",
      kind: at % 2 ? "plum" : "melon",
    }));
    const schema = { who: "id", note: "unused", origin: "unused", kind: "categorical" };
    const model = await fit(rows, { schema, samples: 1, passes: 1, threads: 1 });
    expect(String(contentOf(model.export()))).not.toMatch(/person-|secret-|undisclosed/);
    expect(String(contentOf(model.export({ withRows: true })))).toMatch(/person-7","secret-7/);
  });
});

describe("a model file of format 1", () => {
  it("gives the answers, and the warnings, that it gave when it was written", async () => {
    const model: Model = await load(fixturePath("model-file-1/model.loom"));
    for (const each of recordedIn("model-file-1"))
      expect(answerOf(model, each), each.question).toMatchObject(nearly(each.answer) as object);
    const said: string[] = [];
    model.simulate({ count: 1, onWarning: (message) => said.push(message) });
    expect(said.join()).toContain("which the model misses");
  });
});

describe("loom export", () => {
  it("writes a file that questions take in place of a name", async () => {
    enterScratch();
    await succeed(`export ${ORDERS}`);
    expect(Buffer.compare(readFileSync("orders.loom"), bare)).toBe(0);
    const question = "--target mass --given plan=pro --format csv";
    expect(await succeed(`predict orders.loom ${question}`)).toBe(
      await succeed(`predict ${ORDERS} ${question}`),
    );
    await succeed("simulate orders.loom -n 2 -o rows.parquet");
    expect(await succeed("plot depprob orders.loom")).toContain("<svg");
    expect(JSON.parse(await succeed("cat orders.loom"))).toMatchObject({ rows: null, samples: 2 });
    expect((await loom("impute orders.loom")).refusal).toMatch(NEEDS_ROWS);
    expect((await loom("copy orders.loom back")).refusal).toContain("has no rows");
    expect((await loom("infer orders.loom")).refusal).toContain("is a model file");
    expect((await loom("logp absent.loom rows.parquet")).refusal).toContain(
      "Cannot read absent.loom",
    );
    expect((await loom("depprob ./rows.parquet")).refusal).toContain("is not a model file");
  });

  it("keeps the rows on request, from which a dataset can be made again", async () => {
    enterScratch();
    await succeed(`export ${ORDERS} --with-rows -o all.loom`);
    await succeed("copy all.loom back");
    const filled = await succeed(`impute ${ORDERS}`);
    expect([await succeed("impute all.loom"), await succeed("impute back")]).toEqual([
      filled,
      filled,
    ]);
  });

  it("overwrites no table, and no file that it reads", async () => {
    enterScratch();
    writeFileSync("all.loom", whole);
    expect((await loom("export all.loom -o rows.csv")).refusal).toContain("ends in .loom");
    expect((await loom("export all.loom -o all.loom")).refusal).toContain("is an input");
    expect((await loom("simulate all.loom -o all.loom")).refusal).toContain("all.loom");
    expect(Buffer.compare(readFileSync("all.loom"), whole)).toBe(0);
  });
});
