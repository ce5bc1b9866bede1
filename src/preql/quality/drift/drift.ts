import { LoomError } from "../../../common/errors.js";
import { upTo } from "../../../common/numbers.js";
import { type FeatureRow, readRow } from "../../../model/feature-table.js";
import { Random } from "../../../model/random.js";
import { ruleRowReader } from "../../../rules/columns.js";
import type { ColumnCodec } from "../../../schema/codec.js";
import type { Answerer } from "../../answer.js";
import { compareRows } from "../../compare/compare.js";
import type { Context } from "../../context.js";
import type { RowBatch } from "../../row-batch.js";
import { rulesOf } from "../../table-rules.js";
import { featureRowsOf } from "../feature-rows.js";
import { chanceOfSoMany, type MarkCount } from "./fisher.js";
import { countMarks, marksOf } from "./marks.js";

/** Half of one in twenty, shared among all the marks. The comparison of distributions has the rest. */
const FALSE_ALARM = 0.025;
/** However sure it is, a rate has changed only if it moved by this much, or by this factor. */
const LEAST_CHANGE = 0.05;
const LEAST_RATIO = 2;
/** Distributions are compared on so many rows of each side, and on no more than so many features. */
const COMPARED_ROWS = 20_000;
const COMPARED_FEATURES = 2_000_000;

interface Drift {
  columns: string[];
  change: string;
  /** A clause, and the share of each side's rows of which it is true. */
  detail: string;
  fitted: number | null;
  batch: number | null;
}

const rateOf = ({ count, total }: MarkCount): number => count / total;

function hasRisen(before: MarkCount, after: MarkCount, risk: number): boolean {
  const [low, high] = [rateOf(before), rateOf(after)];
  const isNotable = high > low && (high - low >= LEAST_CHANGE || high >= LEAST_RATIO * low);
  return isNotable && chanceOfSoMany(before, after) <= risk;
}

function markDrifts({ session }: Context, batch: RowBatch, names: ReadonlySet<string>): Drift[] {
  const rows = batch.rows.map(ruleRowReader(rulesOf(session).columns, batch.header));
  const marks = session
    .cached("marks", () => marksOf(session))
    .filter(({ columns }) => columns.every((name) => names.has(name)));
  const risk = FALSE_ALARM / (marks.length + marks.filter(({ isTwoSided }) => isTwoSided).length);
  return marks.flatMap(({ columns, change, test, fitted, isTwoSided, describe }) => {
    const own = countMarks(test, rows);
    if (!hasRisen(fitted, own, risk) && !(isTwoSided && hasRisen(own, fitted, risk))) return [];
    return {
      columns,
      change,
      detail: describe(rows.filter(test)),
      fitted: rateOf(fitted),
      batch: rateOf(own),
    };
  });
}

/** Gaps are left out, as their marks speak for them. */
function distributionDrifts(
  context: Context,
  batch: RowBatch,
  compared: readonly ColumnCodec[],
): Drift[] {
  const { codec, dataset, session } = context;
  const most = Math.min(COMPARED_ROWS, Math.ceil(COMPARED_FEATURES / codec.features.length));
  const some = (count: number): number[] => new Random(0).shuffle(upTo(count)).slice(0, most);
  const sides: FeatureRow[][] = [
    some(dataset.rowCount).map((row) => readRow(dataset.table(), row)),
    featureRowsOf(
      context,
      batch.header,
      some(batch.rows.length).map((row) => batch.rows[row]),
    ),
  ];
  for (const column of codec.columns) {
    const isSkipped = !compared.includes(column) || session.targetOf(column).numeric?.isDate;
    if (!isSkipped && !column.modelsAbsence) continue;
    for (const row of sides.flat())
      if (isSkipped || column.decode(row) === null) column.encode(undefined, row);
  }
  const { columns, pairs } = compareRows(codec, sides[0], sides[1]);
  return [...columns, ...pairs].flatMap(({ columns, example }) => {
    if (!example) return [];
    const { given, event, first, second } = example;
    const detail = given === null ? event : `${event}, where ${given}`;
    return {
      columns,
      change: columns.length > 1 ? "relation" : "values",
      detail,
      fitted: first,
      batch: second,
    };
  });
}

export const drift: Answerer<"drift"> = (context, { rows: batch, columns }) => {
  if (batch.rows.length === 0)
    throw new LoomError("The batch has no rows to compare with the table.");
  const { codec, transforms } = context;
  const asked = columns ?? codec.columns;
  const present = asked.filter(({ name }) => batch.header.includes(name));
  const known = transforms.columns.map(({ name }) => name);
  const lost = asked.filter((column) => !present.includes(column)).map(({ name }) => name);
  const added = columns ? [] : batch.header.filter((name) => !known.includes(name));
  const names = new Set(columns ? present.map(({ name }) => name) : batch.header);
  const drifts: Drift[] = [
    ...lost.map((name) => ({
      columns: [name],
      change: "lost column",
      detail: `the batch has no ${name}`,
      fitted: null,
      batch: null,
    })),
    ...added.map((name) => ({
      columns: [name],
      change: "new column",
      detail: `the table has no ${name}`,
      fitted: null,
      batch: null,
    })),
    ...markDrifts(context, batch, names),
    ...distributionDrifts(context, batch, present),
  ];
  // What has befallen one column comes first, as it is often the cause of the rest.
  drifts.sort((a, b) => Number(a.columns.length > 1) - Number(b.columns.length > 1));
  return {
    rows: drifts.map((each) => [
      each.columns.join(", "),
      each.change,
      each.detail,
      each.fitted,
      each.batch,
    ]),
  };
};
