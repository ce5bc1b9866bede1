import * as arrow from "@uwdata/flechette";
import type { OutputTable } from "./output.js";
import { typedColumns } from "./typed-columns.js";

const TYPES = {
  string: arrow.utf8(),
  double: arrow.float64(),
  integer: arrow.int64(),
  boolean: arrow.bool(),
  timestamp: arrow.timestamp(arrow.TimeUnit.MILLISECOND),
};

/** The IPC file format, also known as Feather 2. */
export async function* encodeArrow(table: OutputTable): AsyncIterable<Uint8Array> {
  const columns = (await typedColumns(table)).map(
    ({ name, type, values }): [string, arrow.Column<unknown>] => [
      name,
      arrow.columnFromArray(values, TYPES[type], { maxBatchRows: 65_536 }),
    ],
  );
  yield arrow.tableToIPC(arrow.tableFromColumns(columns), { format: "file" }) as Uint8Array;
}
