import { LoomError } from "../../common/errors.js";
import { type FeatureRow, readRow } from "../../model/feature-table.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer, Asked } from "../answer.js";
import type { Context } from "../context.js";
import { predictionCells, showEstimate } from "../prediction.js";
import { isOptional } from "../predictor.js";
import { summarizeColumns } from "../summary/columns.js";
import { adviceOnGaps } from "../summary/gaps.js";
import { echoCell, tableHeader } from "./cell.js";
import { chosenRows } from "./chosen.js";
import { FillJudge } from "./confidence.js";
import { MultipleImputer } from "./multiple/imputer.js";

/** An absence that is modelled is an observation, so it is filled only in a column that is named. */
function gapsOf({ codec }: Context, cells: FeatureRow, named?: ColumnCodec[]): ColumnCodec[] {
  return (named ?? codec.columns).filter(
    (column) =>
      !column.isObserved(cells) || (named && isOptional(column) && column.decode(cells) === null),
  );
}

/** A line for each gap, which is predicted when it is taken. */
export function* eachGap(
  context: Context,
  rows: Int32Array,
  options: Partial<Asked<"impute">>,
): Generator<Value[]> {
  const { dataset } = context;
  const { columns, ids, estimate, level } = options;
  const names = dataset.ids();
  for (const row of rows) {
    const asked =
      ids && columns ? columns : gapsOf(context, readRow(dataset.table(), row), columns);
    for (const column of asked) {
      const forecast = context.predictor.ofGap(column, row);
      yield [names[row], ...predictionCells(context, forecast, estimate, level)];
    }
  }
}

/** The values for a row's gaps, as the answer should show them; null leaves a gap empty. */
type Filler = (row: number, gaps: ColumnCodec[]) => Value[];

/** The user's table, with the gaps that are to be filled. */
class GappedTable {
  readonly header: string[];
  private readonly gaps = new Map<number, ColumnCodec[]>();
  /** The columns that get a mark. */
  private readonly marked: ColumnCodec[];

  constructor(
    private readonly context: Context,
    { ids, columns, mark }: Asked<"impute">,
  ) {
    const table = context.dataset.table();
    const gapped = new Set<ColumnCodec>();
    for (const row of chosenRows(context, ids)) {
      const gaps = gapsOf(context, readRow(table, row), columns);
      for (const column of gaps) gapped.add(column);
      this.gaps.set(row, gaps);
    }
    const inOrder = context.codec.columns.filter((column) => gapped.has(column));
    if (inOrder.length > 0)
      for (const advice of adviceOnGaps(context, summarizeColumns(context), inOrder))
        context.warnings.add(advice);
    this.marked = mark ? inOrder : [];
    this.header = tableHeader(context);
    const unused = (name: string): string =>
      this.header.includes(name) ? unused(`${name}_`) : name;
    for (const { name } of this.marked) this.header.push(unused(`${name}_filled`));
  }

  *filledBy(filler: Filler): Generator<Value[]> {
    const { context, header, marked } = this;
    let row = -1;
    for (const cells of context.dataset.cellRows()) {
      const gaps = this.gaps.get(++row);
      if (!gaps) continue;
      const filled = cells.map((cell, place) => echoCell(context, header[place], cell));
      const values = gaps.length > 0 ? filler(row, gaps) : [];
      const done = gaps.filter((_, gap) => values[gap] !== null);
      for (const column of done) filled[header.indexOf(column.name)] = values[gaps.indexOf(column)];
      yield [...filled, ...marked.map((column) => done.includes(column))];
    }
  }
}

function* bestTable(
  context: Context,
  table: GappedTable,
  { estimate, confidence }: Asked<"impute">,
): Generator<Value[]> {
  const judge = new FillJudge(context, confidence);
  yield* table.filledBy((row, gaps) =>
    gaps.map((column) => {
      const forecast = context.predictor.ofGap(column, row);
      const { value } = forecast.predict(estimate);
      return judge.accepts(forecast, value)
        ? showEstimate(context, forecast, value, estimate)
        : null;
    }),
  );
  judge.warn();
}

function* drawnTables(
  context: Context,
  table: GappedTable,
  count: number,
  seed: number,
): Generator<Value[]> {
  const imputer = new MultipleImputer(context, count, seed);
  const drawn = new Map<number, Value[][]>();
  for (let imputation = 0; imputation < count; imputation++) {
    const rows = table.filledBy((row, gaps) => {
      const draws = drawn.get(row) ?? imputer.draws(row, gaps);
      drawn.set(row, draws);
      return draws.map((values) => values[imputation]);
    });
    for (const cells of rows) yield [imputation + 1, ...cells];
  }
}

export const impute: Answerer<"impute"> = (context, options) => {
  const { count, confidence, seed } = options;
  if (!options.table) {
    const stray = (["count", "confidence", "mark"] as const).find((name) => options[name]);
    if (stray) throw new LoomError(`"${stray}" is for filling the whole table. Add --table.`);
    return { rows: eachGap(context, chosenRows(context, options.ids), options) };
  }
  if (count && confidence)
    throw new LoomError('Drawn tables fill every gap, sure or not. Drop "count" or "confidence".');
  const table = new GappedTable(context, options);
  const rows = count
    ? drawnTables(context, table, count, seed)
    : bestTable(context, table, options);
  return { others: table.header, rows };
};
