import type { Feature } from "../../model/feature.js";
import { writeFile } from "../../store/output.js";
import { RowEncoder } from "../../store/row-encoder.js";
import { readRows, readTares } from "../../store/rows.js";
import { ValueCodec } from "../../store/values.js";

/** Rows and tare rows to diffs. */
export function sparsify(
  features: readonly Feature[],
  rows: string,
  tares: string,
  output: string,
): void {
  const codec = new ValueCodec(features, readTares(tares, features));
  const encoder = new RowEncoder(codec);
  writeFile({ path: output, completes: rows }, (file) => {
    for (const row of readRows(rows, codec)) file.writeEncodedFrame(encoder.sparse(row));
  });
}
