import { nextTurn } from "./host.js";
import type { TaskControl } from "./progress.js";

const CELLS_BETWEEN_PAUSES = 200_000;

/** Reports progress, and lets signals and a lock's heartbeat through. */
export async function pause(control: TaskControl, stage: string, fraction?: number): Promise<void> {
  control.onProgress?.({ stage, fraction });
  await nextTurn();
  control.signal?.throwIfAborted();
}

/** Visits many rows, with pauses. */
export async function forEachRow<Row>(
  rows: Iterable<Row>,
  pass: TaskControl & { stage: string; rowCount: number; width: number },
  visit: (row: Row) => void,
): Promise<void> {
  const period = Math.ceil(CELLS_BETWEEN_PAUSES / (pass.width + 1));
  let count = 0;
  for (const row of rows) {
    visit(row);
    if (++count % period === 0) await pause(pass, pass.stage, count / pass.rowCount);
  }
}
