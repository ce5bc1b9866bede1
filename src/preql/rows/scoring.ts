import { LoomError } from "../../common/errors.js";
import type { FeatureTable } from "../../model/feature-table.js";
import type { Value } from "../../schema/codec.js";
import type { Answer } from "../answer.js";
import type { Context } from "../context.js";
import type { Given } from "../given.js";
import { encodeBatch, idReader, type RowBatch, tableOf } from "../row-batch.js";

interface Scored {
  rows: RowBatch | undefined;
  values: Given;
  given: Given;
}

/** Answers with a number, and any `more` cells, for each of the rows or for the one that `values` makes. */
export function scoreEach(
  context: Context,
  { rows: batch, values: stated, given }: Scored,
  score: (table: FeatureTable) => Float64Array,
  more?: (table: FeatureTable, row: number) => Value[],
): Answer {
  const values = stated.asRow();
  if (Boolean(batch) === values.clauses.length > 0) {
    throw new LoomError(
      "Give either rows or the values of one row, such as --values COLUMN=VALUE.",
    );
  }
  if (values.limited.length > 0) {
    throw new LoomError(
      `"${values.limited[0].name}" needs one value here. Ask \`probability\` about a range or a set.`,
    );
  }
  if (!batch) {
    const row = values.values.slice();
    given.complete(row);
    const table = tableOf(context, [row]);
    return { rows: [[score(table)[0], ...(more?.(table, 0) ?? [])]] };
  }
  function* scored(batch: RowBatch): Generator<Value[]> {
    const idOf = idReader(context, batch);
    for (const { offset, table } of encodeBatch(context, batch, given)) {
      const scores = score(table);
      for (let row = 0; row < scores.length; row++) {
        const cells = [idOf(offset + row), scores[row]];
        yield more ? [...cells, ...more(table, row)] : cells;
      }
    }
  }
  return { rows: scored(batch) };
}
