import { cpSync, existsSync, readFileSync, truncateSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, it } from "vitest";
import { consensus, edit, infer, inferOne, merge, query } from "../../src/index.js";
import { NAME, samplePath, useStores } from "./infer/fixture.js";

const newStore = useStores();
const QUICK = { passes: 1, seed: 1, threads: 1 };
let reference: string;

function copy(): string {
  const store = newStore();
  cpSync(reference, store, { recursive: true });
  return store;
}
const fileOf = (store: string, file = "") => join(store, NAME, "consensus", file);

beforeAll(async () => {
  await infer(NAME, { ...QUICK, samples: 2, store: (reference = newStore()) });
  // Two of the three samples are then the same, and outvote the first.
  cpSync(samplePath(reference, 1), samplePath(reference, 2), { recursive: true });
  await consensus(NAME, { store: reference });
});

it("is the sample closest to the others, and answers as that sample does", async () => {
  const store = copy();
  const { sample, distances } = await consensus(NAME, { store });
  expect(sample).toBe(1);
  expect(distances[1].distance).toBeGreaterThan(0);
  expect(distances[0].distance).toBeCloseTo(2 * distances[1].distance, 10);
  for (const file of ["model.pb.gz", "assign.pbs.gz", "groups/mixture.0.pbs.gz"])
    expect(readFileSync(fileOf(store, file))).toEqual(readFileSync(samplePath(store, 1, file)));
  const [alone, all] = [
    await query(NAME, { store, consensus: true }),
    await query(NAME, { store }),
  ];
  expect(alone.predict("species")).toEqual(all.predict("species", { sample: 1 }));
});

it("is written anew when it is damaged", async () => {
  const store = copy();
  truncateSync(fileOf(store, "model.pb.gz"), 5);
  await consensus(NAME, { store });
  expect((await query(NAME, { store, consensus: true })).columns).toHaveLength(4);
});

async function mergeAnother(store: string): Promise<void> {
  const other = newStore();
  await infer(NAME, { ...QUICK, samples: 1, seed: 2, store: other });
  await merge(NAME, [join(other, NAME)], { store });
}

it.each<[string, (store: string) => Promise<unknown>, boolean]>([
  ["an edit", (store) => edit(NAME, { op: "removeRows", ids: ["0"] }, { store }), true],
  ["more samples", (store) => infer(NAME, { ...QUICK, samples: 4, store }), true],
  ["a merge", mergeAnother, true],
  [
    "one more sample, fitted alone",
    (store) => inferOne(NAME, 3, { passes: 1, seed: 1, store }),
    false,
  ],
])("is never used after %s", async (_, change, isRemoved) => {
  const store = copy();
  await change(store);
  expect(existsSync(fileOf(store))).toBe(!isRemoved);
  await expect(query(NAME, { store, consensus: true })).rejects.toThrow(
    "Run `loom consensus birds`",
  );
  await consensus(NAME, { store });
  await query(NAME, { store, consensus: true });
});
