import { LoomError } from "../../common/errors.js";
import { type FeatureRow, readRow } from "../../model/feature-table.js";
import { isReal } from "../../model/feature.js";
import type { TrainingRows } from "../../model/predictive/types.js";
import type { CellInput, ColumnCodec, Value } from "../../schema/codec.js";
import type { Context } from "../context.js";
import { Forecast } from "../forecast.js";
import { rowWithout, storedTarget } from "./cell.js";
import type { Scored } from "./excess.js";

const ROWS_AT_ONCE = 2048;

/** Judges the cells of some columns, each by the rest of its row and with that row held out. */
export class CellScorer {
  readonly stored: TrainingRows;

  constructor(
    private readonly context: Context,
    private readonly columns: readonly ColumnCodec[],
  ) {
    this.stored = context.training;
  }

  /** Row by row, then column by column. An empty cell has NaN. */
  *storedCells(rows: Int32Array): Generator<Scored> {
    const { columns, context } = this;
    const sets = columns.map(({ featureIds }) => featureIds);
    const cells = context.codec.blankRow();
    for (let start = 0; start < rows.length; start += ROWS_AT_ONCE) {
      const some = rows.subarray(start, start + ROWS_AT_ONCE);
      const logProbabilities = this.stored.heldOutLogProbabilities(sets, some);
      let at = 0;
      for (const row of some) {
        readRow(context.dataset.table(), row, cells);
        for (const column of columns) yield this.scored(column, cells, logProbabilities[at++]);
      }
    }
  }

  /** The same, reusing the rows that `done` has: two fifths of `surprisal` on 1,500 rows. */
  *storedCellsReusing(
    rows: Int32Array,
    done: { rows: Int32Array; cells: readonly Scored[] },
  ): Generator<Scored> {
    const width = this.columns.length;
    const starts = new Map(Array.from(done.rows, (row, at) => [row, at * width]));
    const others = this.storedCells(rows.filter((row) => !starts.has(row)));
    for (const row of rows) {
      const start = starts.get(row);
      for (let at = 0; at < width; at++)
        yield start === undefined ? others.next().value : done.cells[start + at];
    }
  }

  /** The same value in the one column of each row. */
  *proposedCells(rows: Int32Array, value: CellInput): Generator<Scored> {
    const [column] = this.columns;
    for (const row of rows) {
      const cells = rowWithout(this.context, row, []);
      column.encode(value, cells);
      if (!column.isObserved(cells))
        throw new LoomError("An empty cell has no surprisal. Propose a value.");
      const values = this.context.codec.blankRow();
      for (const id of column.featureIds) values[id] = cells[id];
      yield this.scored(
        column,
        cells,
        this.stored.heldOut(row, column.featureIds).logProbability({ values }),
      );
    }
  }

  expected(row: number, column: ColumnCodec): Value {
    const target = storedTarget(this.context, row, column);
    return new Forecast(column, this.stored.heldOut(row, column.featureIds), target).predict()
      .value;
  }

  /** A date's rare hour, or a density that is uneven within a step, can make even such a cell score high. */
  isAsExpected(row: number, column: ColumnCodec): boolean {
    const value = column.decode(readRow(this.context.dataset.table(), row));
    return !column.target().words && value === this.expected(row, column);
  }

  private scored(column: ColumnCodec, cells: FeatureRow, logProbability: number): Scored {
    const { features } = this.context.codec;
    return {
      surprisal: -logProbability - column.logJacobian(cells),
      isDensity: column.featureIds.some((id) => isReal(features[id]) && !Number.isNaN(cells[id])),
    };
  }
}
