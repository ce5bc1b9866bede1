import type { FeatureRow } from "../../model/feature-table.js";
import type { Conditional } from "../../model/predictive/types.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { Context } from "../context.js";
import { FittedRange } from "../fitted-range.js";
import type { Given } from "../given.js";
import { encodeBatch, type RowBatch, rowsOf, tableOf } from "../row-batch.js";

/** One row of a batch, and the distribution of what it leaves unknown. */
export interface Situation {
  index: number;
  known: FeatureRow;
  conditional: Conditional;
}

/** A row's own cell wins over a condition on its column. */
export function* situationsOf(
  context: Context,
  batch: RowBatch,
  given: Given,
  asked?: readonly ColumnCodec[],
): Generator<Situation> {
  const { model } = context;
  const hasLimits = given.limited.length > 0;
  // Refuses limits that nothing can meet, before any row is answered.
  if (hasLimits) context.conditional(given);
  const ranges = FittedRange.of(context.codec.columns);
  for (const { offset, table } of encodeBatch(context, batch, given)) {
    const rows = rowsOf(table);
    const near = rowsOf(table);
    for (const range of ranges)
      if (near.filter((row) => range.bringIn(row)).length > 0) context.warnings.add(range.warning);
    const conditionals = hasLimits
      ? near.map((row) => model.given(given.evidenceWith(row, asked)))
      : model.givenEach(tableOf(context, near));
    let row = 0;
    for (const conditional of conditionals) {
      yield { index: offset + row, known: rows[row++], conditional };
    }
  }
}
