import { ANSWERERS } from "../../preql/answerers.js";
import type { Context } from "../../preql/context.js";
import { Given } from "../../preql/given.js";
import { tableHeader } from "../../preql/stored/cell.js";
import { chosenRows } from "../../preql/stored/chosen.js";
import { eachGap } from "../../preql/stored/impute.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";

/** The first rows of `impute`, which predicts no cell before it is taken. */
export function firstGaps(
  context: Context,
  columns: ColumnCodec[] | undefined,
  top: number,
): (readonly Value[])[] {
  const gaps = [];
  for (const gap of eachGap(context, chosenRows(context), { columns }))
    if (gaps.push(gap) === top) break;
  return gaps;
}

export interface Neighbours {
  header: string[];
  /** The row asked about comes first, with no score. */
  rows: { id: string; score?: number; cells: readonly string[] }[];
}

export function neighboursOf(context: Context, id: string, top: number): Neighbours {
  const { dataset, session, codec } = context;
  const found = ANSWERERS.search(context, {
    id,
    values: new Given(codec),
    top,
    measure: "likeness",
  }).rows;
  const rows: Neighbours["rows"] = [
    { id, cells: [] },
    ...Array.from(found, ([other, score]) => ({
      id: String(other),
      score: Number(score),
      cells: [],
    })),
  ];
  const byPosition = new Map(rows.map((row) => [session.rowOf(row.id), row]));
  const all = tableHeader(context);
  const isShown = (_: string, place: number): boolean => all[place] !== dataset.transforms.idColumn;
  let position = 0;
  for (const cells of dataset.cellRows()) {
    const row = byPosition.get(position++);
    if (row) row.cells = cells.filter(isShown);
  }
  return { header: all.filter(isShown), rows };
}
