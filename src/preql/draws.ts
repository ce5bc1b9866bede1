import type { FeatureRow } from "../model/feature-table.js";
import type { Conditional } from "../model/predictive/types.js";
import type { Random } from "../model/random.js";
import type { ColumnCodec, Value } from "../schema/codec.js";
import type { DateRanges } from "../schema/drawn-dates.js";
import type { Context } from "./context.js";

/** What to draw. `known` holds the values that `conditional` was given. */
export interface Drawing {
  conditional: Conditional;
  columns: readonly ColumnCodec[];
  known: FeatureRow;
  /** The columns that `conditional` keeps to a range or a set. */
  limited?: readonly ColumnCodec[];
  /** Those of the dates among them. */
  dateRanges?: DateRanges;
}

/** Joint draws of columns, as the answer should show them. Dates in ranges are drawn by rejection. */
export function* drawnCells(
  context: Context,
  { conditional, columns, known, limited = [], dateRanges }: Drawing,
  random: Random,
  count: number,
): Generator<Value[]> {
  const featureIds = [...new Set([...columns, ...limited].flatMap((column) => column.featureIds))];
  const row = known.slice();
  for (let wanted = count; wanted > 0;) {
    for (const { rowCount, column } of conditional.draws(featureIds, random, wanted)) {
      const drawn = featureIds.map(column);
      // Decoding whole columns saves a seventh of `loom simulate`. Dates and texts need whole rows.
      const decoded = columns.map((each) => each.decodeEach?.(column(each.featureIds[0])));
      const needsRows = decoded.includes(undefined);
      // The draws do not outlast the model's next use, which may come between two of our rows.
      const rows: Value[][] = [];
      for (let at = 0; at < rowCount; at++) {
        if (needsRows) {
          row.set(known);
          for (let i = 0; i < featureIds.length; i++) row[featureIds[i]] = drawn[i][at];
          const acceptance = context.codec.settle(row, known, dateRanges);
          if (acceptance !== 1 && !(random.uniform() < acceptance)) continue;
        }
        rows.push(
          columns.map((each, i) =>
            context.show(each, decoded[i] ? decoded[i][at] : each.decode(row)),
          ),
        );
      }
      wanted -= rows.length;
      yield* rows;
    }
  }
}
