import type { Booster, Boosters } from "../boost/booster.js";
import { type Circumstances, consult } from "../boost/consult.js";
import type { Dataset } from "../dataset/dataset.js";
import { type FeatureRow, readRow } from "../model/feature-table.js";
import type { Conditional } from "../model/predictive/types.js";
import type { ColumnCodec, Target } from "../schema/codec.js";
import { BoostedForecast } from "./boosted-forecast.js";
import type { Context } from "./context.js";
import { Forecast, targetOf } from "./forecast.js";
import type { Given } from "./given.js";
import { tableOf } from "./row-batch.js";
import type { Situation } from "./rows/situations.js";
import { rowWithout, storedTarget } from "./stored/cell.js";

/**
 * The one place that gives a column's predictive distribution, given the rest of a row: the
 * mixture's, pooled with the column's booster where it has one.
 */
export class Predictor {
  constructor(
    private readonly context: Context,
    private readonly boosters?: Boosters,
  ) {}

  /** Under conditions: values, ranges and sets. */
  given(column: ColumnCodec, given: Given): Forecast {
    const conditional = this.context.conditional(given, [column]);
    const circumstances = { known: given.values, conditional };
    return this.forecast(column, targetOf(column, given), circumstances, given);
  }

  /** In a row of a batch, which leaves the column unobserved. `given` is that of `situationsOf`. */
  inSituation(column: ColumnCodec, { known, conditional }: Situation, given: Given): Forecast {
    const gapped = given.limited.every((each) => each.isObserved(known)) ? known : undefined;
    const target = targetOf(column, given, known);
    return this.forecast(column, target, { known, conditional, gapped }, given);
  }

  /** In each of some new rows, whatever they hold of the column itself. They may be parts of one `whole` row. */
  *inRows(
    column: ColumnCodec,
    rows: readonly FeatureRow[],
    whole?: FeatureRow,
  ): Generator<Forecast> {
    const { context } = this;
    const knowns = rows.map((row) => row.slice());
    for (const known of knowns) column.encode(undefined, known);
    let at = 0;
    for (const conditional of context.model.givenEach(tableOf(context, knowns))) {
      const known = knowns[at++];
      yield this.forecast(column, column.target(known), {
        known,
        conditional,
        gapped: whole ?? known,
      });
    }
  }

  /** Of a stored cell, by what has not seen it. The columns `ignored` are taken as unknown too. */
  heldOut(column: ColumnCodec, row: number, ignored: readonly ColumnCodec[] = []): Forecast {
    const circumstances = this.withoutCells(row, [column, ...ignored]);
    return this.forecast(column, column.target(circumstances.known), circumstances);
  }

  /** Of a stored cell that is to be filled. An optional cell gets the value that it would have if it had one. */
  ofGap(column: ColumnCodec, row: number): Forecast {
    const { context } = this;
    const target = storedTarget(context, row, column);
    const inside = isOptional(column) ? ifPresent(target) : target;
    const opened = (conditional: Conditional): Conditional => {
      if (!isOptional(column)) return conditional;
      return conditional.given({ values: context.codec.blankRow().with(column.featureIds[0], 1) });
    };
    if (!this.boosterOf(column))
      return new Forecast(
        column,
        opened(context.training.asFitted(row, column.featureIds)),
        inside,
      );
    const { conditional, ...rest } = this.withoutCells(row, [column]);
    return this.forecast(column, inside, { ...rest, conditional: opened(conditional) });
  }

  hasBooster(column: ColumnCodec): boolean {
    return this.boosterOf(column) !== undefined;
  }

  private boosterOf(column: ColumnCodec): Booster | undefined {
    const { boosters, context } = this;
    if (boosters?.isStale) {
      const name = (context.session.fit as Partial<Dataset>).commandName;
      const remedy = name ? `Run \`loom boost ${name}\`` : "Call `model.boost()`";
      context.warnings.add(
        `The rows or samples have changed since the boosters were fitted, so the mixture alone answers. ${remedy} to renew them.`,
      );
    }
    return boosters?.trials.get(context.codec.columns.indexOf(column))?.booster?.();
  }

  private withoutCells(row: number, hidden: readonly ColumnCodec[]): Circumstances {
    const { context } = this;
    const table = context.dataset.table();
    const gapped = readRow(table, row);
    return {
      known: rowWithout(context, row, hidden),
      conditional: context.training.heldOut(
        row,
        hidden.flatMap(({ featureIds }) => featureIds),
      ),
      gapped,
      rowId: hidden[0].isObserved(gapped) ? table.rowIds[row] : undefined,
    };
  }

  private forecast(
    column: ColumnCodec,
    target: Target,
    circumstances: Circumstances,
    given?: Given,
  ): Forecast {
    const { conditional } = circumstances;
    const booster = this.boosterOf(column);
    // Only the mixture can cut a curve down to a range of the column itself.
    if (!booster || (target.numeric && given?.limited.includes(column)))
      return new Forecast(column, conditional, target);
    return new BoostedForecast(column, conditional, target, consult(booster, circumstances));
  }
}

/** An optional column's values, but for its absence. */
function ifPresent({ outcomes, numeric, words }: Target): Target {
  return {
    outcomes: outcomes
      .map((outcome) => ({ ...outcome, cells: outcome.cells.slice(1) }))
      .filter(({ cells }) => cells.length > 0),
    numeric: numeric && { ...numeric, gate: numeric.gate.slice(1) },
    words: words && { ...words, gate: words.gate.slice(1) },
  };
}

export const isOptional = ({ type }: ColumnCodec): boolean => type.startsWith("optional_");
