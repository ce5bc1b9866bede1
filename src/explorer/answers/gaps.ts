import type { ResolvedAll } from "../../preql/answer.js";
import type { Context } from "../../preql/context.js";
import { chosenRows } from "../../preql/stored/chosen.js";
import { eachGap } from "../../preql/stored/impute.js";
import { summarizeColumns } from "../../preql/summary/columns.js";
import { adviceOnGaps } from "../../preql/summary/gaps.js";
import { askQuietly } from "./asking.js";
import type { VIEWS } from "./declarations.js";
import { type ShownRow, withRows } from "./rows.js";

export interface Fill {
  row: ShownRow;
  column: string;
  value: string;
  probability: number | null;
  interval: [low: string, high: string] | null;
  /** Whether the filled table has it, at the confidence asked for. */
  isMade: boolean;
}

/** The first rows of `impute`, which predicts no cell before it is taken. */
export function firstGaps(
  context: Context,
  { columns, confidence, top }: ResolvedAll<typeof VIEWS.gaps>,
): Fill[] {
  const summaries = summarizeColumns(context);
  for (const advice of adviceOnGaps(context, summaries, columns)) context.warnings.add(advice);
  const gaps = [];
  for (const [id, column, value, probability, low, high] of eachGap(context, chosenRows(context), {
    columns,
  })) {
    const gap = {
      id: String(id),
      column: String(column),
      value: String(value ?? ""),
      probability: probability as number | null,
      interval: low === null ? null : ([String(low), String(high)] as [string, string]),
    };
    if (gaps.push(gap) === top) break;
  }
  // The same question as the download's, so that the list cannot differ from the file.
  const ids = [...new Set(gaps.map(({ id }) => id))];
  const input = { table: true, ids, confidence, columns: columns?.map(({ name }) => name) };
  const filled =
    confidence && ids.length > 0
      ? askQuietly<Record<string, string | null>[]>(context, "impute", input)
      : undefined;
  return withRows(context, gaps).map(({ id, ...gap }) => ({
    ...gap,
    isMade: !filled || filled[ids.indexOf(id)][gap.column] === gap.value,
  }));
}
