import { type FeatureRow, readRow } from "../../model/feature-table.js";
import type { StoredRows } from "../../model/predictive/types.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer, Asked } from "../answer.js";
import type { Context } from "../context.js";
import { disagreement } from "../divergence.js";
import { Forecast } from "../forecast.js";
import { predictionCells, showEstimate } from "../prediction.js";
import { echoCell, rowWithout, tableHeader } from "./cell.js";
import { chosenRows } from "./chosen.js";
import { levelImputer } from "./level-imputer.js";
import { realImputer } from "./real-imputer.js";

const isOptional = ({ type }: ColumnCodec): boolean => type.startsWith("optional_");

/** An optional cell gets the value that it would have if it had one. */
function forecastCell(
  context: Context,
  stored: StoredRows,
  row: number,
  column: ColumnCodec,
): Forecast {
  const target = column.target(rowWithout(context, row, [column]));
  const conditional = stored.inGroups(row, column.featureIds);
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

/** Predicts the cells of one column: the value alone, or all that follows the id in a result row. */
interface Imputer {
  value(row: number): Value;
  cells(row: number): Value[];
}

function imputerOf(
  context: Context,
  stored: StoredRows,
  column: ColumnCodec,
  { estimate, level }: Asked<"impute">,
): Imputer {
  const imputeLevel = levelImputer(stored, column);
  if (imputeLevel) {
    return {
      value: (row) => context.show(column, imputeLevel(row).value),
      cells(row) {
        const { value, probability, uncertainty } = imputeLevel(row);
        return [column.name, context.show(column, value), probability, null, null, uncertainty];
      },
    };
  }
  const imputeReal = estimate === "median" && realImputer(context, stored, column);
  if (imputeReal) {
    return {
      value: (row) => imputeReal(row).quantile(0.5),
      cells(row) {
        const { quantile, ofFeature } = imputeReal(row);
        const uncertainty =
          ofFeature.dissentOfSamples?.(context.sampleNumbers.length) ??
          disagreement(forecastCell(context, stored, row, column));
        return [
          column.name,
          quantile(0.5),
          null,
          quantile((1 - level) / 2),
          quantile((1 + level) / 2),
          uncertainty,
        ];
      },
    };
  }
  return {
    value(row) {
      const forecast = forecastCell(context, stored, row, column);
      return showEstimate(context, forecast, forecast.predict(estimate).value, estimate);
    },
    cells: (row) =>
      predictionCells(context, forecastCell(context, stored, row, column), estimate, level),
  };
}

function imputers(context: Context, options: Asked<"impute">): (column: ColumnCodec) => Imputer {
  const stored = context.storedRows();
  const made = new Map<ColumnCodec, Imputer>();
  return (column) => {
    const imputer = made.get(column) ?? imputerOf(context, stored, column, options);
    made.set(column, imputer);
    return imputer;
  };
}

function* eachCell(
  context: Context,
  rows: Int32Array,
  options: Asked<"impute">,
): Generator<Value[]> {
  const { dataset } = context;
  const { columns, ids } = options;
  const [imputerFor, names] = [imputers(context, options), dataset.ids()];
  for (const row of rows) {
    const asked =
      ids && columns ? columns : gapsOf(context, readRow(dataset.table(), row), columns);
    for (const column of asked) yield [names[row], ...imputerFor(column).cells(row)];
  }
}

function* filledTable(
  context: Context,
  rows: Set<number>,
  options: Asked<"impute">,
): Generator<Value[]> {
  const { dataset } = context;
  const [imputerFor, header] = [imputers(context, options), tableHeader(context)];
  let row = -1;
  for (const cells of dataset.cellRows()) {
    if (!rows.has(++row)) continue;
    const filled = header.map((name, place) => echoCell(context, name, cells[place]));
    for (const column of gapsOf(context, readRow(dataset.table(), row), options.columns)) {
      filled[header.indexOf(column.name)] = imputerFor(column).value(row);
    }
    yield filled;
  }
}

export const impute: Answerer<"impute"> = (context, options) => {
  const rows = chosenRows(context, options.ids);
  if (!options.table) return { rows: eachCell(context, rows, options) };
  return { others: tableHeader(context), rows: filledTable(context, new Set(rows), options) };
};
