import type { Feature } from "../model/feature.js";
import type { Row } from "../store/messages.js";
import { writeMessages } from "../store/output.js";
import { readRows, readTares } from "../store/rows.js";
import { ValueCodec } from "../store/values.js";

/** Each row of the file as its difference from the codec's tare row. */
export function* diffsOf(rows: string, codec: ValueCodec): Generator<Row> {
  for (const { id, values, weight } of readRows(rows, codec)) {
    yield { id, diff: codec.sparseDiff(values), weight };
  }
}

/** Rows and tare rows to diffs. */
export function sparsify(
  features: readonly Feature[],
  rows: string,
  tares: string,
  output: string,
): void {
  writeMessages("Row", output, diffsOf(rows, new ValueCodec(features, readTares(tares, features))));
}
