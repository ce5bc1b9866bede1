import { expect, it } from "vitest";
import { alignTable } from "../../../src/cli/questions/aligned.js";
import type { OutputRows } from "../../../src/table/disk/write.js";

async function lines(columns: string[], batches: Iterable<OutputRows>, width = Infinity) {
  let text = "";
  for await (const piece of alignTable({ columns, batches }, width)) text += piece;
  return text.split("\n").slice(0, -1);
}

it("lines up text on the left and points on the right, with sensible digits", async () => {
  const rows = [
    ["東京", -17.16234, 3, 0.99991, null],
    ["Oslo", -5, 120000, 1e-9, 1.23456e-12],
  ];
  expect(await lines(["town", "logp", "n", "p", "tiny"], [rows])).toEqual([
    "town    logp       n       p       tiny",
    "東京  -17.16       3  0.9999",
    "Oslo   -5.00  120000  0.0000  1.235e-12",
  ]);
});

it("cuts a wide table into panels that repeat the first column", async () => {
  expect(await lines(["id", "aaaa", "bbbb", "cccc"], [[["x", 1, 2, 3]]], 14)).toEqual([
    "id  aaaa  bbbb",
    "x      1     2",
    "",
    "id  cccc",
    "x      3",
  ]);
});

it("lets no control character reach the terminal", async () => {
  const shown = await lines(["a\x1b[2J"], [[["two\nlines\x07"]]]);
  expect(shown).toHaveLength(2);
  expect(shown.join("")).not.toMatch(/\p{Cc}/u);
});

it("starts to print a result that never ends", async () => {
  function* endless() {
    for (;;) yield Array(600).fill([1.5]);
  }
  const pieces = alignTable({ columns: ["x"], batches: endless() }, 80);
  const first = await pieces[Symbol.asyncIterator]().next();
  expect(first.value).toMatch(/^ *x\n1.500\n/);
});
