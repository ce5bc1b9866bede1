import type { FeatureRow } from "../model/feature-table.js";
import type { Conditional, Draws } from "../model/predictive/types.js";
import type { Random } from "../model/random.js";
import type { ColumnCodec, Value } from "../schema/codec.js";
import type { Block } from "./blocks.js";
import type { Context } from "./context.js";

/** What to draw. `known` holds the values that `conditional` was given. */
export interface Drawing {
  conditional: Conditional;
  columns: readonly ColumnCodec[];
  known: FeatureRow;
  /** The columns that `conditional` keeps to a range or a set. */
  limited?: readonly ColumnCodec[];
}

const featureIdsOf = (columns: readonly ColumnCodec[]): number[] => [
  ...new Set(columns.flatMap((column) => column.featureIds)),
];

/** For the columns that have to be read from whole rows, such as dates and texts. */
function decodeByRow(
  { codec }: Context,
  { columns, known, limited = [] }: Drawing,
  draws: Draws,
): Value[][] {
  const featureIds = featureIdsOf([...columns, ...limited]);
  const drawn = featureIds.map(draws.column);
  const pinned = limited.map(({ name }) => name);
  const cells = columns.map((): Value[] => []);
  const row = known.slice();
  for (let at = 0; at < draws.rowCount; at++) {
    row.set(known);
    for (let i = 0; i < featureIds.length; i++) row[featureIds[i]] = drawn[i][at];
    codec.settle(row, known, pinned);
    for (let i = 0; i < columns.length; i++) cells[i].push(columns[i].decode(row));
  }
  return cells;
}

/** Joint draws of columns, as the answer should show them. */
export function* drawnBlocks(
  context: Context,
  drawing: Drawing,
  random: Random,
  count: number,
): Generator<Block> {
  const { conditional, columns, limited = [] } = drawing;
  const compound = { ...drawing, columns: columns.filter((column) => !column.decodeEach) };
  for (const draws of conditional.draws(featureIdsOf([...columns, ...limited]), random, count)) {
    const byRow = compound.columns.length > 0 ? decodeByRow(context, compound, draws) : [];
    let next = 0;
    const cells = columns.map((column) => {
      const values = column.decodeEach?.(draws.column(column.featureIds[0])) ?? byRow[next++];
      return context.spelled ? values.map((value) => context.show(column, value)) : values;
    });
    yield { rowCount: draws.rowCount, cells };
  }
}
