/** All the rules of a table: those that its codebook declares, and those that its rows bear out. */
import { upTo } from "../common/numbers.js";
import type { IngestedRows } from "../dataset/dataset.js";
import { Random } from "../model/random.js";
import { TableCodec } from "../schema/table-codec.js";
import { type RuleColumn, ruleColumnsOf, ruleRowReader } from "./columns.js";
import { parseRules } from "./declared.js";
import { recordOf } from "./find/chance.js";
import { findRules } from "./find/find.js";
import { LookupTally } from "./find/lookups.js";
import type { RuleRow, TableRule } from "./rule.js";
import { spellRule } from "./spell.js";

/** Rules are sought in at most so many rows and cells, but never in fewer rows than the last. */
const MOST_ROWS = 10_000;
const MOST_CELLS = 500_000;
const LEAST_ROWS = 1000;

type TableCells = Pick<IngestedRows, "transforms" | "rowCount" | "cellRows">;

export interface TableRules {
  columns: RuleColumn[];
  /** Those declared; then equations, orders, lookups and implications. */
  rules: TableRule[];
  /** The rows in which they were sought: all, or a random sample, in random order. */
  sample: RuleRow[];
  /** Of declared rules that an edit has left without a column. */
  warnings: string[];
}

/** A seeded random sample of the table's rows, in random order. */
export function sampleRows(table: TableCells, columns: readonly RuleColumn[]): RuleRow[] {
  const affordable = Math.max(
    Math.min(MOST_ROWS, Math.floor(MOST_CELLS / columns.length)),
    LEAST_ROWS,
  );
  const chosen = new Random(0).shuffle(upTo(table.rowCount)).slice(0, affordable);
  const places = new Map(chosen.map((row, place) => [row, place]));
  const read = ruleRowReader(columns);
  const rows = new Array<RuleRow>(chosen.length);
  let row = 0;
  for (const cells of table.cellRows()) {
    const place = places.get(row++);
    if (place !== undefined) rows[place] = read(cells);
  }
  return rows;
}

export function findTableRules(table: TableCells): TableRules {
  const columns = ruleColumnsOf(new TableCodec(table.transforms));
  const { add = [], veto = [] } = table.transforms.rules ?? {};
  const warnings: string[] = [];
  const added = parseRules(add, columns, (problem) =>
    warnings.push(`The codebook's rule ${problem}`),
  );
  const vetoed = veto === "all" ? veto : parseRules(veto, columns, () => undefined);
  const sample = sampleRows(table, columns);
  const all = [...added, ...findRules(columns, sample, { added, vetoed })];

  // A lookup learns its entries from every row, since a sample would miss the rarer keys.
  const tallies = all.map((rule) =>
    rule.form === "lookup" ? new LookupTally(rule.key, rule.column) : undefined,
  );
  const count = (row: RuleRow): void => tallies.forEach((tally) => tally?.add(row));
  if (sample.length === table.rowCount) sample.forEach(count);
  else if (tallies.some(Boolean)) {
    const read = ruleRowReader(columns);
    for (const cells of table.cellRows()) count(read(cells));
  }
  const rules = all.map((each, at): TableRule => {
    const rule = tallies[at]?.finish() ?? each;
    return {
      rule,
      text: spellRule(rule, columns),
      isDeclared: at < added.length,
      ...recordOf(rule, sample),
    };
  });
  return { columns, rules, sample, warnings };
}
