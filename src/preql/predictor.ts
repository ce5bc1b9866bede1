import { type FeatureRow, readRow } from "../model/feature-table.js";
import type { Conditional } from "../model/predictive/types.js";
import type { ColumnCodec, Target } from "../schema/codec.js";
import type { Context } from "./context.js";
import { Forecast, targetOf } from "./forecast.js";
import type { Given } from "./given.js";
import { tableOf } from "./row-batch.js";
import type { Situation } from "./rows/situations.js";
import { storedTarget } from "./stored/cell.js";

/** The one place that gives a column's predictive distribution, given the rest of a row. */
export class Predictor {
  constructor(private readonly context: Context) {}

  /** Under conditions: values, ranges and sets. */
  given(column: ColumnCodec, given: Given): Forecast {
    return this.context.forecast(column, given);
  }

  /** In a row of a batch, which leaves the column unobserved. `given` is that of `situationsOf`. */
  inSituation(column: ColumnCodec, { known, conditional }: Situation, given: Given): Forecast {
    return new Forecast(column, conditional, targetOf(column, given, known));
  }

  /** In each of some new rows, whatever they hold of the column itself. */
  *inRows(column: ColumnCodec, rows: readonly FeatureRow[]): Generator<Forecast> {
    const { context } = this;
    const knowns = rows.map((row) => row.slice());
    for (const known of knowns) column.encode(undefined, known);
    let at = 0;
    for (const conditional of context.model.givenEach(tableOf(context, knowns)))
      yield new Forecast(column, conditional, column.target(knowns[at++]));
  }

  /** Of a stored cell, by what has not seen it. The columns `ignored` are taken as unknown too. */
  heldOut(column: ColumnCodec, row: number, ignored: readonly ColumnCodec[] = []): Forecast {
    const { context } = this;
    const hidden = [column, ...ignored];
    const known = readRow(context.dataset.table(), row);
    for (const each of hidden) each.encode(undefined, known);
    const featureIds = hidden.flatMap((each) => each.featureIds);
    return new Forecast(column, context.training.heldOut(row, featureIds), column.target(known));
  }

  /** Of a stored cell that is to be filled. An optional cell gets the value that it would have if it had one. */
  ofGap(column: ColumnCodec, row: number): Forecast {
    const { context } = this;
    const conditional = context.training.asFitted(row, column.featureIds);
    const target = storedTarget(context, row, column);
    return isOptional(column)
      ? this.ifPresent(column, conditional, target)
      : new Forecast(column, conditional, target);
  }

  private ifPresent(column: ColumnCodec, conditional: Conditional, target: Target): Forecast {
    const values = this.context.codec.blankRow();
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
}

export const isOptional = ({ type }: ColumnCodec): boolean => type.startsWith("optional_");
