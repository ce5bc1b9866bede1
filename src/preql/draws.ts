import type { FeatureRow } from "../model/feature-table.js";
import type { Conditional, Draws } from "../model/predictive/types.js";
import type { Random } from "../model/random.js";
import type { ColumnCodec, Value } from "../schema/codec.js";
import type { DateRanges } from "../schema/drawn-dates.js";
import type { Block } from "./blocks.js";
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

const featureIdsOf = (columns: readonly ColumnCodec[]): number[] => [
  ...new Set(columns.flatMap((column) => column.featureIds)),
];

/**
 * For the columns that have to be read from whole rows, such as dates and texts. Says which draws
 * are kept: dates within ranges are drawn by rejection.
 */
function decodeByRow(
  { codec }: Context,
  { columns, known, limited = [], dateRanges }: Drawing,
  draws: Draws,
  random: Random,
): { cells: Value[][]; isKept: boolean[] } {
  const featureIds = featureIdsOf([...columns, ...limited]);
  const drawn = featureIds.map(draws.column);
  const isKept: boolean[] = [];
  const cells = columns.map((): Value[] => []);
  const row = known.slice();
  for (let at = 0; at < draws.rowCount; at++) {
    row.set(known);
    for (let i = 0; i < featureIds.length; i++) row[featureIds[i]] = drawn[i][at];
    const acceptance = codec.settle(row, known, dateRanges);
    isKept.push(acceptance === 1 || random.uniform() < acceptance);
    for (let i = 0; i < columns.length; i++) cells[i].push(columns[i].decode(row));
  }
  return { cells, isKept };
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
  let wanted = count;
  while (wanted > 0) {
    for (const draws of conditional.draws(featureIdsOf([...columns, ...limited]), random, wanted)) {
      const byRow =
        compound.columns.length > 0 ? decodeByRow(context, compound, draws, random) : undefined;
      const rowCount = byRow?.isKept.filter(Boolean).length ?? draws.rowCount;
      let next = 0;
      const cells = columns.map((column) => {
        const all =
          column.decodeEach?.(draws.column(column.featureIds[0])) ?? byRow?.cells[next++] ?? [];
        const values = rowCount < all.length ? all.filter((_, at) => byRow?.isKept[at]) : all;
        return context.spelled ? values.map((value) => context.show(column, value)) : values;
      });
      wanted -= rowCount;
      if (rowCount > 0) yield { rowCount, cells };
    }
  }
}
