import type { Row } from "../store/messages.js";
import { readRows } from "../store/rows.js";
import type { ValueCodec } from "../store/values.js";

/** Each row of the file as its difference from the codec's tare row. */
export function* sparsify(rows: string, codec: ValueCodec): Generator<Row> {
  for (const { id, values, weight } of readRows(rows, codec)) {
    yield { id, diff: codec.sparseDiff(values), weight };
  }
}
