import { expect, it } from "vitest";
import { fit } from "../../src/index.js";

const rows = Array.from({ length: 200 }, (_, row) => {
  const size = row % 2 ? "large" : "small";
  const age = (row % 2 ? 60 : 20) + (row % 17);
  return { age: row % 25 < 2 ? 999 : age, size };
});
const model = await fit(rows, { samples: 2 });

it.each([
  [{ gt: 65 }, 1],
  [{ gt: 65, lt: 100 }, 0],
])("the range %j warns %i times of a code that it spans", (age, count) => {
  const warnings: string[] = [];
  const onWarning = (text: string) => warnings.push(text);
  model.probability({ age }, { onWarning });
  model.predict("size", { given: { age }, onWarning });
  expect(warnings.filter((each) => /"age" leaves out 999/.test(each))).toHaveLength(2 * count);
});

it("groups a column's rows by its measurements, not by its codes", () => {
  const groups = model.group("age").map((row) => row.group_id);
  const of = (size: string) =>
    groups.filter((_, row) => rows[row].size === size && rows[row].age < 999);
  expect(of("small").filter((group) => of("large").includes(group))).toEqual([]);
});
