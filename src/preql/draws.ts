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
  const featureIdsOf = (some: readonly ColumnCodec[]): number[] => [
    ...new Set(some.flatMap(({ featureIds }) => featureIds)),
  ];
  const draw = conditional.drawer(featureIdsOf([...columns, ...limited]));
  // A date that was drawn within its limits must not then be moved to agree with another date.
  const pinnedIds = featureIdsOf(limited);
  const [row, pinned] = [known.slice(), known.slice()];
  return (random) => {
    row.set(known);
    draw(random, row);
    for (const featureId of pinnedIds) pinned[featureId] = row[featureId];
    context.codec.settle(row, pinned);
    return columns.map((column) => context.show(column, column.decode(row)));
  };
}
