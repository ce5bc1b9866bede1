import { parquetWriteBuffer } from "hyparquet-writer";
import type { OutputTable } from "./output.js";
import { typedColumns } from "./typed-columns.js";

const TYPES = {
  string: "STRING",
  double: "DOUBLE",
  integer: "INT64",
  boolean: "BOOLEAN",
  timestamp: "TIMESTAMP",
} as const;

export async function* encodeParquet(table: OutputTable): AsyncIterable<Uint8Array> {
  const columnData = (await typedColumns(table)).map(({ name, type, values }) => ({
    name,
    type: TYPES[type],
    data: values,
  }));
  yield new Uint8Array(parquetWriteBuffer({ columnData }));
}
