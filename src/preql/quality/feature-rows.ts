import type { FeatureRow } from "../../model/feature-table.js";
import type { CellInput } from "../../schema/codec.js";
import type { Context } from "../context.js";

/** Encodes rows without a warning, for questions that take account of bad cells themselves. */
export function featureRowsOf(
  { codec }: Context,
  header: readonly string[],
  rows: readonly (readonly CellInput[])[],
): FeatureRow[] {
  const read = codec.reader(header);
  return rows.map((cells) => {
    const row = codec.blankRow();
    read(cells, row, () => undefined);
    return row;
  });
}
