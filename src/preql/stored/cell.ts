import { type FeatureRow, readRow } from "../../model/feature-table.js";
import type { ColumnCodec, Target, Value } from "../../schema/codec.js";
import type { Context } from "../context.js";

/** A stored row's features, with those of the columns blanked. */
export function rowWithout(
  { dataset }: Context,
  row: number,
  columns: readonly ColumnCodec[],
): FeatureRow {
  const known = readRow(dataset.table(), row);
  for (const column of columns) column.encode(undefined, known);
  return known;
}

/** How a stored cell is predicted. Only a date's depends on the row, through its gaps to others. */
export function storedTarget(context: Context, row: number, column: ColumnCodec): Target {
  return column.featureIds.length === 1
    ? context.session.targetOf(column)
    : column.target(rowWithout(context, row, [column]));
}

/** The names of all the table's columns, modelled or not, in the order of `dataset.cellRows()`. */
export function tableHeader({ transforms }: Context): string[] {
  return transforms.columns.map(({ name }) => name);
}

/** A cell as the user gave it, in a column that need not be modelled. */
export function echoCell(context: Context, name: string, cell: string): Value {
  const column = context.codec.find(name);
  return column ? context.echo(column, cell) : cell || null;
}
