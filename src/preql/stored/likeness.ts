/**
 * How alike rows are, cell by cell. Two cells are alike as far as few rows come as close, so that
 * rare things in common count most and units do not matter (after Goodall, 1966).
 */
import { bisectRight } from "d3-array";
import { sum } from "../../common/numbers.js";
import { type FeatureRow, readCell } from "../../model/feature-table.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import { readerOf } from "../compare/rows.js";
import type { Context } from "../context.js";
import { positionReader } from "../positions.js";

/** A coincidence rarer than this counts little more, or one equal cell would outweigh a whole row. */
const RARE = 0.01;

/** A position in the column's order, or else a level or some words. Undefined for a gap. */
type Cell = number | Value[] | undefined;

function cellReader(context: Context, column: ColumnCodec): (row: FeatureRow) => Cell {
  const [read, positionOf] = [readerOf(context, column), positionReader(column)];
  return (row) => {
    if (!column.isObserved(row)) return undefined;
    const position = positionOf(row);
    return Number.isNaN(position) ? read(row)?.values : position;
  };
}

function cellsOf(context: Context, column: ColumnCodec): Cell[] {
  return context.session.cached(`likeness ${column.name}`, () => {
    const { columns, rowCount } = context.dataset.table();
    const [read, row] = [cellReader(context, column), context.codec.blankRow()];
    return Array.from({ length: rowCount }, (_, at) => {
      for (const id of column.featureIds) row[id] = readCell(columns[id], at);
      return read(row);
    });
  });
}

/** Between positions their difference, and between sets the Jaccard distance. NaN for a gap. */
function distance(own: number | Value[], other: Cell): number {
  if (other === undefined) return NaN;
  if (typeof own === "number") return typeof other === "number" ? Math.abs(own - other) : Infinity;
  if (typeof other === "number") return 1;
  const shared = own.filter((value) => other.includes(value)).length;
  return 1 - shared / (own.length + other.length - shared) || 0;
}

/**
 * For each stored row, Σⱼ (sⱼ − mean sⱼ) / Σⱼ (max sⱼ − mean sⱼ), over the columns that `own` has.
 * Here sⱼ = −log(pⱼ + RARE), and pⱼ is the share of the rows whose cell is at least as near to
 * that of `own`. So an average row gets 0, an equal row gets 1, and a gap counts as average.
 */
export function likenessTo(context: Context, own: FeatureRow): Float64Array {
  const totals = new Float64Array(context.dataset.rowCount);
  let most = 0;
  for (const column of context.codec.columns) {
    const cell = cellReader(context, column)(own);
    if (cell === undefined) continue;
    const distances = Float64Array.from(cellsOf(context, column), (other) => distance(cell, other));
    const sorted = distances.filter((each) => !Number.isNaN(each)).sort();
    if (sorted.length === 0) continue;
    const scoreOf = (far: number): number =>
      -Math.log(bisectRight(sorted, far) / sorted.length + RARE);
    const average = sum(sorted.map(scoreOf)) / sorted.length;
    distances.forEach(
      (far, row) => (totals[row] += Number.isNaN(far) ? 0 : scoreOf(far) - average),
    );
    most += scoreOf(0) - average;
  }
  // Nothing tells rows apart where every column is constant.
  return most > 1e-9 ? totals.map((total) => total / most) : totals.fill(0);
}
