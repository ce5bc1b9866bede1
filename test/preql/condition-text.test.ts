import { expect, it } from "vitest";
import { parseConditions } from "../../src/preql/condition-text.js";
import { Given } from "../../src/preql/given.js";
import { TableCodec } from "../../src/schema/table-codec.js";
import { loadRows } from "../../src/tasks/ingest/load-rows.js";

const NAMES = ["a", "a=b", "x>y", "__proto__", "orbit", "tags"];
const TYPES = ["real", "real", "real", "real", "optional_categorical", "tags"];
const byName = (values: unknown[]) =>
  Object.fromEntries(NAMES.map((name, at) => [name, values[at]]));
const rows = ["LEO", "GEO", "x|y", "=1", ">5", ""].map((orbit, at) =>
  byName([at, at, at, at, orbit, "p q"]),
);
const codec = new TableCodec((await loadRows({ rows, schema: byName(TYPES) })).transforms);
const parse = (...texts: string[]) => Object.entries(parseConditions(texts, codec));

it.each<[string, string, unknown]>([
  ["orbit=GEO", "orbit", "GEO"],
  ["orbit = GEO", "orbit", "GEO"],
  ["orbit==GEO", "orbit", "GEO"],
  ["orbit=LEO|GEO", "orbit", ["LEO", "GEO"]],
  ["orbit=", "orbit", null],
  ["orbit=LEO|", "orbit", ["LEO", null]],
  ["a>-1", "a", { gt: "-1" }],
  ["a<=2", "a", { lte: "2" }],
  ["__proto__=1", "__proto__", "1"],
  ["a=b=1", "a=b", "1"],
  ["x>y>=3", "x>y", { gte: "3" }],
  ["orbit=x|y", "orbit", "x|y"],
  ["orbit=LEO|x|y|GEO", "orbit", ["LEO", "x|y", "GEO"]],
  ["orbit==1", "orbit", "=1"],
  ["orbit=>5", "orbit", ">5"],
  ["tags=p|q", "tags", "p|q"],
])("reads %s", (text, column, condition) => {
  expect(parse(text)).toEqual([[column, condition]]);
});

it("joins two limits into one range, and spells it back", () => {
  expect(parse("a>1", "a<=3")).toEqual([["a", { gt: "1", lte: "3" }]]);
  const conditions = parseConditions(["a>1", "a<=3", "orbit=LEO|GEO"], codec);
  expect(String(Given.from(codec, conditions))).toBe("a>1 a<=3, orbit=LEO|GEO");
});

it.each<[string[], RegExp]>([
  [["orbit"], /not a condition/],
  [["orbt=GEO"], /Did you mean "orbit"/],
  [["orbit!=GEO"], /list the values/],
  [["a=1", "a=2"], /two conditions on "a"/],
  [["a>1", "a>=2"], /two conditions on "a"/],
])("refuses %j", (texts, message) => {
  expect(() => parse(...texts)).toThrow(message);
});
