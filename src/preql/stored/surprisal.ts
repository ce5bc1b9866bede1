import { LoomError } from "../../common/errors.js";
import { type FeatureRow, readRow } from "../../model/feature-table.js";
import type { StoredRows } from "../../model/predictive/types.js";
import type { CellInput, ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import { Forecast } from "../forecast.js";
import { rowWithout, tableHeader } from "./cell.js";
import { chosenRows, highest, spreadRows } from "./chosen.js";
import { acquit, excessScale, type Scored } from "./excess.js";

/** What is ordinary in a column is judged on this many rows, and on fewer of a very wide table. */
const REFERENCE_ROWS = 2000;
const REFERENCE_CELLS = 1e6;
const ROWS_AT_ONCE = 2048;

export class Scorer {
  readonly stored: StoredRows;

  constructor(
    private readonly context: Context,
    private readonly columns: readonly ColumnCodec[],
  ) {
    this.stored = context.storedRows();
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
    const target = column.target(rowWithout(this.context, row, [column]));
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
      isDensity: column.featureIds.some(
        (id) => features[id].model === "nich" && !Number.isNaN(cells[id]),
      ),
    };
  }
}

/** Features keep only the known words of a text, so texts come from the user's own cells. */
function valueReader(context: Context, column: ColumnCodec): (row: number) => Value {
  const { dataset } = context;
  if (!column.target().words)
    return (row) => context.show(column, column.decode(readRow(dataset.table(), row)));
  const place = tableHeader(context).indexOf(column.name);
  let texts: string[] | undefined;
  return (row) => (texts ??= Array.from(dataset.cellRows(), (cells) => cells[place]))[row];
}

export const surprisal: Answerer<"surprisal"> = (context, options) => {
  const { columns = context.codec.columns, ids, value, top } = options;
  if (value !== undefined && options.columns?.length !== 1) {
    throw new LoomError("Name the one column for which the value is proposed.");
  }
  const scorer = new Scorer(context, columns);
  const rows = chosenRows(context, ids);
  const isRanked = options.excess || rows.length * columns.length > 1;
  const affordable = Math.ceil(REFERENCE_CELLS / context.codec.columns.length);
  const referenceRows = spreadRows(context, isRanked ? Math.min(REFERENCE_ROWS, affordable) : 0);
  const reference = [...scorer.storedCells(referenceRows)];
  const byColumn = columns.map((): Scored[] => []);
  reference.forEach((cell, at) => byColumn[at % columns.length].push(cell));
  const scales = byColumn.map(excessScale);

  const isReference = !ids && rows.length === referenceRows.length;
  const cells =
    value !== undefined
      ? scorer.proposedCells(rows, value)
      : isReference
        ? reference
        : scorer.storedCells(rows);
  const surprisals = new Float64Array(rows.length * columns.length);
  const excesses = new Float64Array(surprisals.length);
  let at = 0;
  for (const cell of cells) {
    surprisals[at] = cell.surprisal;
    excesses[at] = scales[at++ % columns.length](cell);
  }

  const cellAt = (at: number): [row: number, column: ColumnCodec] => [
    rows[Math.floor(at / columns.length)],
    columns[at % columns.length],
  ];
  if (value === undefined) acquit(excesses, top, (at) => scorer.isAsExpected(...cellAt(at)));

  function* ranked(): Generator<Value[]> {
    const names = context.dataset.ids();
    const readers = columns.map((column) => valueReader(context, column));
    for (const at of highest(excesses, top)) {
      const [row, column] = cellAt(at);
      const shown =
        value === undefined ? readers[at % columns.length](row) : context.echo(column, value);
      const expected = context.show(column, scorer.expected(row, column));
      yield [
        names[row],
        column.name,
        shown,
        surprisals[at],
        expected,
        ...(options.excess ? [excesses[at]] : []),
      ];
    }
  }
  return { rows: ranked() };
};
