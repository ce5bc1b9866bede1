import { expect, test } from "vitest";
import { hasShortRounds } from "../../../src/runner/inference/main-lane.js";
import { loadRows } from "../../../src/tasks/load-rows.js";

const schema = {
  columns: [
    { name: "town", type: "unbounded_categorical" },
    { name: "age", type: "real" },
    { name: "people", type: "weight" },
  ],
};

function census(towns: number, people: number) {
  const rows = Array.from({ length: 2000 }, (_, row) => ({
    town: `t${row % towns}`,
    age: row % 90,
    people,
  }));
  return loadRows({ rows, schema });
}

test("the main thread takes a small table, unless its weights or its levels make rounds long", async () => {
  expect(hasShortRounds(await census(20, 3))).toBe(true);
  expect(hasShortRounds(await census(20, 900))).toBe(false);
  expect(hasShortRounds(await census(1500, 1))).toBe(false);
});
