import { sum } from "d3-array";
import { whole } from "../../common/wording.js";
import { readRow } from "../../model/feature-table.js";
import { ANSWERERS } from "../../preql/answerers.js";
import type { Context } from "../../preql/context.js";
import { highest, spreadRows } from "../../preql/stored/chosen.js";
import { clearExpected, excessScale, NOTABLE, type Scored } from "../../preql/stored/excess.js";
import { CellScorer } from "../../preql/stored/scorer.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { Figure, Histogram } from "../figure.js";
import { histogramOf } from "./histogram.js";
import type { Plotter } from "./plotter.js";

const SCORED_CELLS = 1_000_000;
/** So many of a column's oddest cells are checked against what was expected. */
const CHECKED_CELLS = 30;
/** A check takes a pass over the row, so only a wide table's very oddest cells get one. */
const CHECKED_ROW_CELLS = 1_000_000;
/** Cells far more ordinary than their column's usual would take the room of the odd ones. */
const LEAST_SHOWN = -3;
const CELLS_OF_A_ROW = 3;

export interface OddCell {
  id: string;
  column: string;
  value: string;
  expected: string;
  excess: number;
}

/** The answer of `surprisal`, from a context that spells its cells. */
export function oddCells(
  context: Context,
  columns: ColumnCodec[] | undefined,
  top: number,
): OddCell[] {
  const asked = { columns, top, ids: undefined, value: undefined, excess: true };
  return Array.from(
    ANSWERERS.surprisal(context, asked).rows,
    ([id, column, value, , expected, excess]) => ({
      id: String(id),
      column: String(column),
      value: String(value ?? "missing"),
      expected: String(expected ?? "missing"),
      excess: Math.min(Number(excess), Number.MAX_VALUE),
    }),
  );
}

export interface OddRow {
  id: string;
  /** The summed excess of its notable cells. */
  score: number;
  cells: Omit<OddCell, "id" | "excess">[];
}

/** The surprisal of every cell, or of evenly spaced rows in a very large table. */
export class Surprises {
  private readonly scorer: CellScorer;
  private readonly rows: Int32Array;
  /** Both by column, then by row. */
  private readonly cells: Scored[][];
  private readonly excesses: Float64Array[];

  constructor(
    private readonly context: Context,
    private readonly columns: readonly ColumnCodec[] = context.codec.columns,
  ) {
    this.scorer = new CellScorer(context, columns);
    this.rows = spreadRows(context, Math.ceil(SCORED_CELLS / columns.length));
    this.cells = columns.map(() => []);
    let at = 0;
    for (const cell of this.scorer.storedCells(this.rows))
      this.cells[at++ % columns.length].push(cell);
    this.excesses = this.cells.map((cells) => Float64Array.from(cells, excessScale(cells)));
    const all = Float64Array.from(this.excesses.flatMap((excesses) => [...excesses]));
    const affordable = Math.ceil(CHECKED_ROW_CELLS / context.codec.columns.length);
    const least = all[highest(all, affordable).at(-1) ?? 0];
    this.excesses.forEach((excesses, place) =>
      clearExpected(
        excesses,
        CHECKED_CELLS,
        (at) => excesses[at] >= least && this.scorer.isAsExpected(this.rows[at], columns[place]),
      ),
    );
  }

  /** Says so when only a part of the table was scored. */
  get scope(): string {
    const { rowCount } = this.context.dataset;
    const { length } = this.rows;
    return length < rowCount ? ` From ${whole(length)} of ${whole(rowCount)} rows.` : "";
  }

  /** One column keeps its own units. Several are shown by their excess, by which cells are ranked. */
  histogram(): Figure & Histogram {
    const isSingle = this.columns.length === 1;
    const values = isSingle
      ? this.cells[0].map(({ surprisal }) => surprisal)
      : this.excesses.flatMap((excesses) =>
          Array.from(excesses, (each) => Math.max(each, LEAST_SHOWN)),
        );
    return {
      ...histogramOf([["Cells", values]]),
      title: `How surprising the cells${isSingle ? ` of ${this.columns[0].name}` : ""} are`,
      subtitle: `Each is judged by the rest of its row. Those far to the right deserve a look.${this.scope}`,
      label: isSingle ? "Surprisal (nats)" : "Surprisal beyond the column's usual (excess)",
      isLog: true,
    };
  }

  oddRows(count: number): OddRow[] {
    const { context, columns, rows, scorer } = this;
    const notableIn = (at: number): Float64Array =>
      Float64Array.from(this.excesses, (each) => (each[at] > NOTABLE ? each[at] : NaN));
    const scores = Float64Array.from(rows, (_, at) => sum(notableIn(at)) || NaN);
    return Array.from(highest(scores, count), (at) => {
      const stored = readRow(context.dataset.table(), rows[at]);
      const cells = Array.from(highest(notableIn(at), CELLS_OF_A_ROW), (place) => {
        const column = columns[place];
        const [value, expected] = [column.decode(stored), scorer.expected(rows[at], column)].map(
          (each) => (each === null ? "missing" : column.format(each)),
        );
        return { column: column.name, value, expected };
      });
      return { id: context.dataset.ids()[rows[at]], score: scores[at], cells };
    });
  }
}

export const surprisal: Plotter<"surprisal"> = (context, { columns }) =>
  new Surprises(context, columns).histogram();
