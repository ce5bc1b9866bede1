import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, expect, it } from "vitest";
import { loadTable } from "../../src/table/open.js";
import { split, type SplitOptions } from "../../src/tasks/split.js";

const folder = mkdtempSync(join(tmpdir(), "loom-split-"));
const [input, train, test] = ["rows", "train", "test"].map((name) => join(folder, `${name}.csv`));
const rows = Array.from({ length: 200 }, (_, i) => [
  `r${i}`,
  i % 20 ? "common" : "rare",
  `${((i * 37) % 200) - 100}`,
]);
writeFileSync(input, `id,kind,size\n${rows.join("\n")}\n`);
afterAll(() => rmSync(folder, { recursive: true }));

async function parts(options: SplitOptions) {
  await split(input, train, test, options);
  return [(await loadTable(train)).rows, (await loadTable(test)).rows];
}

it("puts 70% of the rows in training and the rest in test, unchanged", async () => {
  const [training, testing] = await parts({});
  expect(training).toHaveLength(140);
  expect([...training, ...testing].sort()).toEqual(rows.toSorted());
});

it("depends on the seed alone", async () => {
  const first = await parts({ seed: 1 });
  expect(await parts({ seed: 1 })).toEqual(first);
  expect(await parts({ seed: 2 })).not.toEqual(first);
});

it.each([1, 2, 3, 4])("stratifies by levels and along numbers (seed %i)", async (seed) => {
  const [byKind] = await parts({ stratify: "kind", seed });
  expect(byKind.filter(([, kind]) => kind === "rare")).toHaveLength(7);
  const [bySize] = await parts({ stratify: "size", share: 0.5, seed });
  expect(bySize.filter(([, , size]) => Number(size) < -60)).toHaveLength(20);
});

it("refuses what would lose rows or leave a part empty", async () => {
  await expect(split(input, input, test)).rejects.toThrow("is an input");
  await expect(split(input, train, train)).rejects.toThrow("must differ");
  await expect(parts({ share: 70 })).rejects.toThrow("between 0 and 1");
  await expect(parts({ share: 0.999 })).rejects.toThrow("one part empty");
  await expect(parts({ stratify: "knd" })).rejects.toThrow('Did you mean "kind"');
});
