import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { shuffle } from "../../../src/runner/steps/shuffle.js";
import { readFrames } from "../../../src/store/input.js";
import { writeFile } from "../../../src/store/output.js";
import { scratch } from "../../store/scratch.js";

const COUNT = 3000;

function shuffled(seed: number, memoryBytes?: number): number[] {
  const folder = scratch();
  const [rows, output] = ["rows.pbs.gz", "shuffled.pbs.gz"].map((name) => join(folder, name));
  writeFile(rows, (file) => {
    for (let i = 0; i < COUNT; i++) file.writeEncodedFrame(Buffer.from(String(i)));
  });
  shuffle({ rows, output, seed, memoryBytes });
  expect(readdirSync(folder).sort()).toEqual(["rows.pbs.gz", "shuffled.pbs.gz"]);
  return Array.from(readFrames(output), (bytes) => Number(Buffer.from(bytes).toString()));
}

test.each([
  ["in memory", undefined],
  ["on disk", 11_000],
])("shuffling %s gives a seeded permutation with no trace of the old order", (_, memoryBytes) => {
  const order = shuffled(0, memoryBytes);
  expect(order.toSorted((a, b) => a - b)).toEqual([...Array(COUNT).keys()]);
  expect(shuffled(0, memoryBytes)).toEqual(order);
  expect(shuffled(1, memoryBytes)).not.toEqual(order);

  // Old tenth against new tenth has 81 degrees of freedom, and exceeds 126 once in 1,000 shuffles.
  const cells = new Array<number>(100).fill(0);
  const tenth = (position: number) => Math.floor((10 * position) / COUNT);
  order.forEach((old, position) => cells[10 * tenth(old) + tenth(position)]++);
  const expected = COUNT / 100;
  expect(cells.reduce((sum, cell) => sum + (cell - expected) ** 2 / expected, 0)).toBeLessThan(126);
  const ascents = order.filter((old, position) => old > order[position - 1]).length;
  expect(Math.abs(ascents - COUNT / 2)).toBeLessThan(4 * Math.sqrt(COUNT / 12));
});
