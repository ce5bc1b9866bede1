import { type FeatureRow, readRow } from "../../model/feature-table.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer, Asked } from "../answer.js";
import type { Context } from "../context.js";
import { predictionCells, showEstimate } from "../prediction.js";
import { isOptional } from "../predictor.js";
import { echoCell, tableHeader } from "./cell.js";
import { chosenRows } from "./chosen.js";

/** An absence that is modelled is an observation, so it is filled only in a column that is named. */
function gapsOf({ codec }: Context, cells: FeatureRow, named?: ColumnCodec[]): ColumnCodec[] {
  return (named ?? codec.columns).filter(
    (column) =>
      !column.isObserved(cells) || (named && isOptional(column) && column.decode(cells) === null),
  );
}

function* eachCell(
  context: Context,
  rows: Int32Array,
  options: Asked<"impute">,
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

function* filledTable(
  context: Context,
  rows: Set<number>,
  { columns, estimate }: Asked<"impute">,
): Generator<Value[]> {
  const { dataset } = context;
  const header = tableHeader(context);
  let row = -1;
  for (const cells of dataset.cellRows()) {
    if (!rows.has(++row)) continue;
    const filled = header.map((name, place) => echoCell(context, name, cells[place]));
    for (const column of gapsOf(context, readRow(dataset.table(), row), columns)) {
      const forecast = context.predictor.ofGap(column, row);
      const { value } = forecast.predict(estimate);
      filled[header.indexOf(column.name)] = showEstimate(context, forecast, value, estimate);
    }
    yield filled;
  }
}

export const impute: Answerer<"impute"> = (context, options) => {
  const rows = chosenRows(context, options.ids);
  if (!options.table) return { rows: eachCell(context, rows, options) };
  return { others: tableHeader(context), rows: filledTable(context, new Set(rows), options) };
};
