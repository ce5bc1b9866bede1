import { expect, it } from "vitest";
import { checkDeclaredRules } from "../../src/rules/declared.js";
import { findTableRules } from "../../src/rules/table-rules.js";
import { parseCodebook } from "../../src/schema/codebook/parse.js";
import { codebookOf } from "../../src/schema/codebook/write.js";
import { parseYamlCodebook } from "../../src/schema/codebook/yaml.js";
import { removeColumns } from "../../src/schema/extend/extend.js";
import { loadRows } from "../../src/tasks/ingest/load-rows.js";
import { booking, made, rulesIn, textsIn } from "./tables.js";

const rows = made(200, booking).map((row) => ({ ...row, "Room no": Number(row.price) % 7 }));
const rules = {
  add: ["price <= 100", "leave > arrive"],
  veto: ["price = total / nights", "city fixes country"],
};
const table = await loadRows({ rows, schema: { rules } });

it("adds rules however often they are broken, and vetoes others in any spelling", () => {
  const found = findTableRules(table).rules;
  const declared = found.filter(({ isDeclared }) => isDeclared);
  expect(declared.map(({ text, broken }) => [text, broken])).toEqual([
    ["price <= 100", made(200, booking).filter(({ price }) => Number(price) > 100).length],
    ["leave > arrive", 0],
  ]);
  const texts = found.map(({ text }) => text);
  expect(texts).toContain("parking is empty exactly when car is no");
  expect(texts.filter((text) => /^total =|^leave >=|country/.test(text))).toEqual([]);
});

it("keeps only the declared rules when all are vetoed", async () => {
  const schema = { rules: { add: ["country fixes car"], veto: "all" } };
  expect(await textsIn(rows, schema)).toEqual(["country fixes car"]);
  expect((await rulesIn(rows, schema)).rules[0].broken).toBeGreaterThan(20);
});

it("writes the rules back into a codebook", () => {
  expect(codebookOf(table.transforms).rules).toEqual(rules);
});

it("sets a rule aside, with a warning, once its column is gone", () => {
  const transforms = removeColumns(table.transforms, ["Room no"]);
  transforms.rules = { add: ['"Room no" >= 0'], veto: "all" };
  const { rules, warnings } = findTableRules({ ...table, transforms });
  expect([rules, warnings]).toEqual([
    [],
    [expect.stringContaining('There is no column "Room no"')],
  ]);
});

it("still takes `rules` for a column in a mapping from columns to types", () => {
  for (const entry of ["count", { type: "count" }])
    expect(parseCodebook({ rules: entry }).columns).toMatchObject([
      { name: "rules", type: "count" },
    ]);
});

it.each([
  ["totl >= price", 'There is no column "totl". Did you mean "total"?'],
  ["Room no >= 0", 'Put a name such as "Room no" in double quotes.'],
  ["total >= city", 'Column "city" is not modelled as numbers or dates'],
  ["total = price * price", 'It names "price" twice'],
  ["total = price +", "It ends where a column should come."],
  ["total != price", 'It has "!" where =, >=, >, <=, <, fixes or is should come.'],
  ["total = price / 0", "It divides by 0"],
  [
    "if country is contry1 then nights is 1",
    'Column "country" has no value "contry1". Did you mean "country1"?',
  ],
  ["arrive > 2022-13-45", "where a date should come"],
])("refuses %s, and names its line", (text, problem) => {
  const check = () =>
    checkDeclaredRules(
      parseYamlCodebook(`rules:\n  add:\n    - price > 0\n    - ${text}\n`, "book.yaml"),
      table.transforms,
    );
  expect(check).toThrow(`book.yaml, line 4: the rule ${JSON.stringify(text)} cannot be used.`);
  expect(check).toThrow(problem);
});

it("refuses a bad rule before anything is fitted", async () => {
  await expect(loadRows({ rows, schema: { rules: { veto: ["a fixes b"] } } })).rejects.toThrow(
    'no column "a"',
  );
  await expect(loadRows({ rows, schema: { rules: ["price > 0"] } })).rejects.toThrow(
    'the lists "add" and "veto"',
  );
});
