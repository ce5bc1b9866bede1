import { expect, it } from "vitest";
import * as loom from "../src/index.js";

const ROWS = [{ a: 1 }, { a: 2 }];
const SLIP = { shema: "schema.csv" } as object;

it.each<[string, () => Promise<unknown>]>([
  ["fit", () => loom.fit(ROWS, SLIP)],
  ["query", () => loom.query("name", SLIP)],
  ["guessSchema", () => loom.guessSchema(ROWS, SLIP)],
  ["transform", () => loom.transform("name", ROWS, SLIP)],
  ["ingest", () => loom.ingest("name", SLIP)],
  ["infer", () => loom.infer("name", SLIP)],
  ["crossvalidate", () => loom.crossvalidate(ROWS, SLIP)],
  ["split", () => loom.split(ROWS, "train.csv", "test.csv", SLIP)],
  ["stream", () => loom.stream(ROWS, SLIP)],
  ["edit", () => loom.edit("name", [], SLIP)],
  ["emptyModel", () => loom.emptyModel(SLIP)],
  ["model.edit", async () => (await loom.emptyModel()).edit([], SLIP)],
  ["model.save", async () => (await loom.emptyModel()).save("name", SLIP)],
])("%s refuses an option that it does not know", async (_, call) => {
  await expect(call()).rejects.toThrow('There is no option "shema".');
});

it("takes a number for a missing-value code, and refuses a reading option of the wrong form", async () => {
  const rows = [1.5, 2.5, -200].map((a) => ({ a }));
  const { columns } = await loom.guessSchema(rows, { missing: [-200] });
  expect(columns).toMatchObject([{ name: "a", lower: 0.1 }]);
  await expect(loom.guessSchema(rows, { dateOrder: "DMY" } as object)).rejects.toThrow(
    '"dateOrder" takes one of',
  );
});
