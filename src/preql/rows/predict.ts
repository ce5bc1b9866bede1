import { LoomError } from "../../common/errors.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Answerer, Asked } from "../answer.js";
import type { Context } from "../context.js";
import { predictionCells } from "../prediction.js";
import { idReader, type RowBatch } from "../row-batch.js";
import { fill } from "./fill.js";
import { situationsOf } from "./situations.js";

function* predictEach(
  context: Context,
  batch: RowBatch,
  target: ColumnCodec,
  { given, estimate, level }: Asked<"predict">,
): Generator<Value[]> {
  const idOf = idReader(context, batch);
  const place = batch.header.indexOf(target.name);
  const rows = place < 0 ? batch.rows : batch.rows.map((cells) => cells.with(place, undefined));
  const situations = situationsOf(context, { ...batch, rows }, given, [target]);
  for (const situation of situations) {
    const forecast = context.predictor.inSituation(target, situation, given);
    yield [idOf(situation.index), ...predictionCells(context, forecast, estimate, level)];
  }
}

export const predict: Answerer<"predict"> = (context, options) => {
  const { rows, target, given, estimate, level, count } = options;
  if (!target) {
    if (rows) return { others: rows.header, rows: fill(context, rows, options) };
    throw new LoomError("Give rows to fill, or a column to predict, such as --target COLUMN.");
  }
  if (count)
    throw new LoomError("A count is for filling rows. To draw one column, use `simulate`.");
  if (rows) return { rows: predictEach(context, rows, target, options) };
  const forecast = context.predictor.given(target, given);
  return { rows: [predictionCells(context, forecast, estimate, level)] };
};
