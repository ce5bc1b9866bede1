import { LoomError } from "../../common/errors.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import { CellError } from "../../schema/errors.js";
import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import { Forecast } from "../forecast.js";
import { Given } from "../given.js";
import { predictionCells } from "../prediction.js";
import { idReader, type RowBatch, withoutColumn } from "../row-batch.js";
import { fill } from "./fill.js";
import { situationsOf } from "./situations.js";

/** The cells that stand for a forecast in the answer, and the names of any that are not declared. */
interface Presentation {
  others?: string[];
  cellsOf(forecast: Forecast): Value[];
}

/** The class of an optional column's empty cell. */
const MISSING_CLASS = "_MISSING";

function classProbabilities(target: ColumnCodec): Presentation {
  const { outcomes, numeric, words } = target.target();
  if (numeric || words) {
    const remedy = numeric
      ? "Declare it ordinal to make classes of its values, or ask `probability` about a range."
      : "`distribution` gives the probability of each word.";
    throw new CellError(target.name, `its type is ${target.type}, which has no classes. ${remedy}`);
  }
  return {
    others: outcomes.map(({ value }) => (value === null ? MISSING_CLASS : target.format(value))),
    cellsOf: ({ chances }) => chances.map(({ probability }) => probability),
  };
}

function* predictEach(
  context: Context,
  batch: RowBatch,
  target: ColumnCodec,
  given: Given,
  { cellsOf }: Presentation,
): Generator<Value[]> {
  const idOf = idReader(context, batch);
  for (const situation of situationsOf(context, withoutColumn(batch, target), given, [target])) {
    const forecast = context.predictor.inSituation(target, situation, given);
    yield [idOf(situation.index), ...cellsOf(forecast)];
  }
}

export const predict: Answerer<"predict"> = (context, options) => {
  const { rows, target, given, estimate, level, count, probabilities } = options;
  if (!target) {
    if (probabilities)
      throw new LoomError("Probabilities are of one column's classes. Name it with --target.");
    if (rows) return { others: rows.header, rows: fill(context, rows, options) };
    throw new LoomError("Give rows to fill, or a column to predict, such as --target COLUMN.");
  }
  if (count)
    throw new LoomError("A count is for filling rows. To draw one column, use `simulate`.");
  const presentation: Presentation = probabilities
    ? classProbabilities(target)
    : { cellsOf: (forecast) => predictionCells(context, forecast, estimate, level) };
  const { others, cellsOf } = presentation;
  if (rows) return { others, rows: predictEach(context, rows, target, given, presentation) };
  return { others, rows: [cellsOf(context.predictor.given(target, given))] };
};
