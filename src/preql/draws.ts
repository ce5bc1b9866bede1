import type { FeatureRow } from "../model/feature-table.js";
import type { Conditional } from "../model/predictive/types.js";
import type { Random } from "../model/random.js";
import type { ColumnCodec, Value } from "../schema/codec.js";
import type { Context } from "./context.js";

/**
 * Makes joint draws of columns, as the answer should show them. `known` holds the values that
 * `conditional` was given, and `limited` the columns that it keeps to a range or a set.
 */
export function columnDrawer(
  context: Context,
  conditional: Conditional,
  columns: readonly ColumnCodec[],
  known: FeatureRow,
  limited: readonly ColumnCodec[] = [],
): (random: Random) => Value[] {
  const featureIds = [...columns, ...limited].flatMap((column) => column.featureIds);
  const draw = conditional.drawer([...new Set(featureIds)]);
  const pinned = limited.map(({ name }) => name);
  const row = known.slice();
  return (random) => {
    row.set(known);
    context.codec.settle(draw(random, row), known, pinned);
    const values = new Array<Value>(columns.length);
    for (let i = 0; i < values.length; i++)
      values[i] = context.show(columns[i], columns[i].decode(row));
    return values;
  };
}
