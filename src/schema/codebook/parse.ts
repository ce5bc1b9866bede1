import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import { offsetsIn } from "../../table/spelling/zone.js";
import { levelKey } from "../levels.js";
import { declaredType } from "../types.js";
import type { Codebook, ColumnSpec } from "./codebook.js";
import { readLaceCodebook } from "./lace.js";
import { CodebookNode } from "./node.js";
import { readPrior, readProcess } from "./priors.js";

const COLUMN_KEYS = [
  "name",
  "type",
  "levels",
  "labels",
  "codes",
  "unit",
  "zone",
  "lower",
  "upper",
  "step",
  "missing",
  "missing_not_at_random",
  "weights",
  "prior",
  "warp",
  "block",
  "notes",
  "remarks",
];

function readLevels(node: CodebookNode): string[] {
  const levels = node.texts();
  const seen = new Set<string>();
  for (const level of levels) {
    if (level === "") node.fail("cannot hold an empty level: an empty cell is missing.");
    if (seen.has(levelKey(level))) node.fail(`lists ${quote(level)} twice.`);
    seen.add(levelKey(level));
  }
  return levels;
}

function readZone(node: CodebookNode): string {
  const zone = node.text();
  try {
    offsetsIn(zone);
    return zone;
  } catch {
    return node.fail("must be a time zone, such as Europe/Paris or +10:00.");
  }
}

function readWeights(node: CodebookNode): ColumnSpec["weights"] {
  if (!node.isMapping) return node.oneOf(["balance"] as const);
  return node
    .entries()
    .map(([level, weight]) => [
      level,
      weight.number() >= 0 ? weight.number() : weight.fail("must be 0 or more."),
    ]);
}

function readColumn(name: string, node: CodebookNode): ColumnSpec {
  const { where } = node;
  if (!node.isMapping)
    return { name, where, ...node.ifPresent((type) => declaredType(type.text(), where)) };
  node.entries(COLUMN_KEYS);
  const read = <T>(key: string, reader: (value: CodebookNode) => T): T | undefined =>
    node.get(key).ifPresent(reader);
  const [lower, upper] = ["lower", "upper"].map((key) =>
    node.get(key).value === null ? null : read(key, (bound) => bound.number()),
  );
  if ((lower ?? -Infinity) > (upper ?? Infinity))
    node.get("lower").fail("is above the upper bound.");
  return {
    name,
    where,
    ...read("type", (type) => declaredType(type.text(), type.where)),
    optional: read("missing_not_at_random", (flag) => flag.flag()),
    levels: read("levels", readLevels),
    labels: read("labels", readLevels),
    codes: read("codes", readLevels),
    unit: read("unit", (unit) => unit.text()),
    zone: read("zone", readZone),
    lower,
    upper,
    step: read("step", (step) => step.positive()),
    missing: read("missing", (spellings) => spellings.texts()),
    weights: read("weights", readWeights),
    hyperpriors: read("prior", readPrior),
    warp: read("warp", (warp) => warp.oneOf(["none", "log"])),
    block: read("block", (block) => block.text() !== "false" && block.text()),
    notes: read("notes", (notes) => notes.text()),
  };
}

/** A list of entries that each have a name, or a mapping from names to entries or to types. */
function readColumns(node: CodebookNode): ColumnSpec[] {
  if (node.isMapping) return node.entries().map(([name, entry]) => readColumn(name, entry));
  return node.list().map((entry) => readColumn(entry.get("name").text(), entry));
}

function readRules(node: CodebookNode): Codebook["rules"] {
  if (!node.isMapping) node.fail('must be a mapping with the lists "add" and "veto".');
  node.entries(["add", "veto"]);
  const listed = (key: string): { text: string; where: string }[] =>
    node
      .get(key)
      .ifPresent((list) => list.list().map((rule) => ({ text: rule.text(), where: rule.where }))) ??
    [];
  return { add: listed("add"), veto: node.get("veto").value === "all" ? "all" : listed("veto") };
}

function readRoot(root: CodebookNode): Codebook {
  if (!root.isMapping) root.fail('must be a mapping with the key "columns".');
  if (typeof root.get("col_metadata").value === "object") return readLaceCodebook(root);
  // Without a list of columns, this is a bare mapping from columns to types, as schema.json is.
  // There, "rules" may be a column.
  const rulesNode = root.get("rules");
  const isFull =
    ["columns", "kinds", "groups"].some((key) => typeof root.get(key).value === "object") ||
    Array.isArray(rulesNode.value) ||
    ["add", "veto"].some((key) => !rulesNode.get(key).isAbsent);
  if (!isFull) return { columns: readColumns(root), others: "unused" };
  root.entries(["columns", "others", "kinds", "groups", "rules", "notes"]);
  const rules = rulesNode.ifPresent(readRules);
  const columns = root.get("columns").ifPresent(readColumns) ?? [];
  const others = root
    .get("others")
    .ifPresent((choice) => choice.oneOf(["unused", "guess"] as const));
  const [kinds, groups] = ["kinds", "groups"].map((key) => root.get(key).ifPresent(readProcess));
  return {
    columns,
    others: others ?? (columns.length > 0 ? "unused" : "guess"),
    ...((kinds ?? groups) && { hyperpriors: { kinds, groups } }),
    ...(rules && { rules }),
  };
}

export function checkDistinct(codebook: Codebook): Codebook {
  const names = new Set<string>();
  for (const { name, where } of codebook.columns) {
    if (names.has(name))
      throw new LoomError(`${where}: column ${quote(name)} is listed twice. Keep one of them.`);
    names.add(name);
  }
  return codebook;
}

/** Checks a codebook that is held in memory: ours, Lace's, or a mapping from columns to types. */
export function parseCodebook(
  content: unknown,
  source = "the schema",
  lineOf?: (path: readonly (string | number)[]) => number | undefined,
): Codebook {
  return checkDistinct(readRoot(new CodebookNode(content, source, [], lineOf)));
}
