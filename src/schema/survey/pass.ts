import { LoomError } from "../../common/errors.js";
import type { TaskControl } from "../../common/progress.js";
import { locate, type Table } from "../../table/table.js";
import { CellError } from "../errors.js";
import { formatCount } from "./profile.js";

/** Visits every row, and adds the file and line to a CellError. Gives the number of rows. */
export async function visitRows(
  table: Table,
  { onProgress, signal }: TaskControl,
  visit: (cells: readonly string[], where: () => string) => void,
): Promise<number> {
  let rowCount = 0;
  for await (const batch of table.batches()) {
    signal?.throwIfAborted();
    let row = 0;
    const where = (): string => locate(batch, row);
    try {
      for (; row < batch.rows.length; row++) visit(batch.rows[row], where);
    } catch (error) {
      throw error instanceof CellError ? new LoomError(`${where()}: ${error.message}`) : error;
    }
    rowCount += row;
    onProgress?.({ stage: "survey", detail: `${formatCount(rowCount)} rows` });
  }
  return rowCount;
}
