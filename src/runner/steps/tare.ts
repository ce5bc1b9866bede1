import { TareCounter } from "../../dataset/tares.js";
import type { FeatureRow } from "../../model/feature-table.js";
import type { Feature } from "../../model/feature.js";
import { type Destination, writeMessages } from "../../store/output.js";
import { readRows } from "../../store/rows.js";
import { ValueCodec } from "../../store/values.js";

export function writeTares(
  path: Destination,
  features: readonly Feature[],
  tares: FeatureRow[],
): void {
  const codec = new ValueCodec(features);
  writeMessages(
    "ProductValue",
    path,
    tares.map((row) => codec.value(row)),
  );
}

/** Rows to tare rows. */
export function tare(features: readonly Feature[], rows: string, output: string): void {
  const counter = new TareCounter(features);
  for (const { values } of readRows(rows, new ValueCodec(features))) counter.add(values);
  writeTares({ path: output }, features, counter.tares());
}
