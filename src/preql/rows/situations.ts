import type { FeatureRow } from "../../model/feature-table.js";
import type { Conditional } from "../../model/predictive/types.js";
import type { Context } from "../context.js";
import type { Given } from "../given.js";
import { encodeBatch, type RowBatch, rowsOf } from "../row-batch.js";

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
): Generator<Situation> {
  const { model } = context;
  const hasLimits = given.limited.length > 0;
  // Refuses limits that nothing can meet, before any row is answered.
  if (hasLimits) context.conditional(given);
  for (const { offset, table } of encodeBatch(context, batch, given)) {
    const rows = rowsOf(table);
    const conditionals = hasLimits
      ? rows.map((row) => model.given(given.evidenceWith(row)))
      : model.givenEach(table);
    let row = 0;
    for (const conditional of conditionals) {
      yield { index: offset + row, known: rows[row++], conditional };
    }
  }
}
