import { LoomError } from "../../common/errors.js";
import { readRow } from "../../model/feature-table.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import { tableHeader } from "./cell.js";
import { chosenRows, highest, spreadRows } from "./chosen.js";
import { clearExpected, excessScale, type Scored } from "./excess.js";
import { CellScorer } from "./scorer.js";

/** What is ordinary in a column is judged on this many rows, and on fewer of a very wide table. */
const REFERENCE_ROWS = 2000;
const REFERENCE_CELLS = 1e6;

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
  const scorer = new CellScorer(context, columns);
  const rows = chosenRows(context, ids);
  const isRanked = options.excess || rows.length * columns.length > 1;
  const affordable = Math.ceil(REFERENCE_CELLS / context.codec.columns.length);
  const referenceRows = spreadRows(context, isRanked ? Math.min(REFERENCE_ROWS, affordable) : 0);
  const reference = [...scorer.storedCells(referenceRows)];
  const byColumn = columns.map((): Scored[] => []);
  reference.forEach((cell, at) => byColumn[at % columns.length].push(cell));
  const scales = byColumn.map(excessScale);

  const cells =
    value === undefined
      ? scorer.storedCellsReusing(rows, { rows: referenceRows, cells: reference })
      : scorer.proposedCells(rows, value);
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
  if (value === undefined) clearExpected(excesses, top, (at) => scorer.isAsExpected(...cellAt(at)));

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
