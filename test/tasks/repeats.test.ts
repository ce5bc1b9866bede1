import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { SpillingRepeatFinder } from "../../src/tasks/ingest/spilled-repeats.js";
import { scratch } from "../store/scratch.js";

test.each([10_000, 700])("repeated ids are found with room for %i", (capacity) => {
  const distinct = Array.from({ length: 5000 }, (_, i) => `row${i}`);
  const suspectsAmong = (ids: string[]) => {
    const home = scratch();
    const finder = new SpillingRepeatFinder(home, capacity);
    ids.forEach((id) => finder.add(id));
    const isSuspect = finder.suspects();
    finder.dispose();
    expect(readdirSync(home)).toEqual([]);
    return isSuspect && distinct.filter(isSuspect);
  };
  expect(suspectsAmong(distinct)).toBeUndefined();
  expect(suspectsAmong([...distinct, "row3", "row4999"])).toEqual(["row3", "row4999"]);
});
