import { quote } from "../../common/wording.js";
import { readRow } from "../../model/feature-table.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { Context } from "../context.js";
import { positionReader } from "../positions.js";
import { spreadRows } from "../stored/chosen.js";
import type { ColumnSummary } from "./types.js";

const ROWS_STUDIED = 1000;
/** With fewer empty cells, or fewer filled ones, a pattern may be chance. */
const LEAST_CELLS = 10;
const MOST_LEVELS = 12;
/** A question that opens others stands among this many columns on either side of them. */
const NEARBY = 50;
const COLUMNS_NAMED = 5;

/** Whether a row's level says if its cell is empty, in all but a twentieth of the rarer case. */
function decides(levels: readonly number[], isEmpty: readonly boolean[], rarer: number): boolean {
  const counts = new Int32Array(2 * MOST_LEVELS + 2);
  let errors = 0;
  return levels.every((level, row) => {
    const own = 2 * level + Number(isEmpty[row]);
    if (++counts[own] <= counts[own ^ 1]) errors++;
    return errors <= rarer / 20;
  });
}

/** Points out the columns whose gaps seem to be an answer: "no", or "does not apply". */
export function adviceOnGaps(
  context: Context,
  summaries: readonly ColumnSummary[],
  among: readonly ColumnCodec[] = context.codec.columns,
): string[] {
  const { columns } = context.codec;
  const gapped = new Map(summaries.flatMap((each) => (each.missing ? [[each.name, each]] : [])));
  if (gapped.size === 0) return [];
  const table = context.dataset.table();
  const rows = Array.from(spreadRows(context, ROWS_STUDIED), (row) => readRow(table, row));
  const levels = columns.map((column) => {
    const { outcomes, numeric } = column.target();
    const hasFewLevels = column.decodeEach && !numeric && outcomes.length <= MOST_LEVELS;
    if (hasFewLevels) return rows.map((row) => row[column.featureIds[0]] + 1 || 0);
    // An amount decides by being zero, as a basement's area does for its height.
    const positionOf = positionReader(column);
    return numeric && rows.map((row) => Math.abs(Math.sign(positionOf(row))) + 1 || 0);
  });
  const reasonFor = (column: ColumnCodec, at: number): string | undefined => {
    const isEmpty = rows.map((row) => !column.isObserved(row));
    const empty = isEmpty.filter(Boolean).length;
    const rarer = Math.min(empty, rows.length - empty);
    if (gapped.get(column.name)?.distinct === 1 && empty >= LEAST_CELLS)
      return "a cell has one value or none";
    if (rarer < LEAST_CELLS) return undefined;
    const decider = columns.find((other, place) => {
      const own = Math.abs(place - at) <= NEARBY && levels[place];
      // Columns that are empty together do not explain each other.
      const isFuller =
        (gapped.get(other.name)?.missing ?? 0) < (gapped.get(column.name)?.missing ?? 0) / 2;
      return own && isFuller && decides(own, isEmpty, rarer);
    });
    return decider && `${quote(decider.name)} decides whether a cell is empty`;
  };
  const byReason = new Map<string, ColumnCodec[]>();
  columns.forEach((column, at) => {
    const isAsked = among.includes(column) && gapped.has(column.name) && !column.modelsAbsence;
    const reason = isAsked && reasonFor(column, at);
    if (reason) byReason.set(reason, [...(byReason.get(reason) ?? []), column]);
  });
  return Array.from(byReason, ([reason, own]) => {
    const types = own
      .slice(0, COLUMNS_NAMED)
      .map(({ name, type }) => `${quote(name)} optional_${type}`);
    const more =
      own.length > COLUMNS_NAMED ? `, and ${own.length - COLUMNS_NAMED} more likewise` : "";
    return `Some gaps mean something, as ${reason}. So that they are modelled and not filled, declare ${types.join(", ")}${more}.`;
  });
}
