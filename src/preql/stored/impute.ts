import { type FeatureRow, readRow } from "../../model/feature-table.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer, Asked } from "../answer.js";
import type { Context } from "../context.js";
import { Forecast } from "../forecast.js";
import { predictionCells, showEstimate } from "../prediction.js";
import { echoCell, storedTarget, tableHeader } from "./cell.js";
import { chosenRows } from "./chosen.js";

const isOptional = ({ type }: ColumnCodec): boolean => type.startsWith("optional_");

/** An optional cell gets the value that it would have if it had one. */
function forecastCell(context: Context, row: number, column: ColumnCodec): Forecast {
  const target = storedTarget(context, row, column);
  const conditional = context.training.asFitted(row, column.featureIds);
  if (!isOptional(column)) return new Forecast(column, conditional, target);
  const values = context.codec.blankRow();
  values[column.featureIds[0]] = 1;
  const inner = <Cell>(cells: Cell[]): Cell[] => cells.slice(1);
  return new Forecast(column, conditional.given({ values }), {
    outcomes: target.outcomes
      .map((outcome) => ({ ...outcome, cells: inner(outcome.cells) }))
      .filter(({ cells }) => cells.length > 0),
    numeric: target.numeric && { ...target.numeric, gate: inner(target.numeric.gate) },
    words: target.words && { ...target.words, gate: inner(target.words.gate) },
  });
}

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
      const forecast = forecastCell(context, row, column);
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
      const forecast = forecastCell(context, row, column);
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
