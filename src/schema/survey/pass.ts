import { LoomError } from "../../common/errors.js";
import type { TaskControl } from "../../common/progress.js";
import { whole } from "../../common/wording.js";
import { type CellBatch, locate, type Table } from "../../table/table.js";
import { CellError } from "../errors.js";

/** Gives the number of rows. */
export async function visitBatches(
  table: Table,
  { onProgress, signal }: TaskControl,
  visit: (batch: CellBatch) => void,
): Promise<number> {
  let rowCount = 0;
  for await (const batch of table.batches()) {
    signal?.throwIfAborted();
    visit(batch);
    rowCount += batch.rows.length;
    onProgress?.({ stage: "survey", detail: `${whole(rowCount)} rows` });
  }
  return rowCount;
}

/** A CellError with its place, and the row that it is about. */
export class RowError extends LoomError {
  constructor(
    place: string,
    readonly cellError: CellError,
    readonly cells: readonly string[],
  ) {
    super(`${place}: ${cellError.message}`);
  }
}

/** Visits every row, and adds the file and line to a CellError. */
export async function visitRows(
  table: Table,
  control: TaskControl,
  visit: (cells: readonly string[], where: () => string) => void,
): Promise<void> {
  await visitBatches(table, control, (batch) => {
    let row = 0;
    const where = (): string => locate(batch, row);
    try {
      for (; row < batch.rows.length; row++) visit(batch.rows[row], where);
    } catch (error) {
      throw error instanceof CellError ? new RowError(where(), error, batch.rows[row]) : error;
    }
  });
}
