import type { FeatureRow } from "../model/feature-table.js";
import type { Feature } from "../model/feature.js";
import type { CellInput, ColumnCodec } from "./codec.js";
import { detached } from "./survey/tally.js";

const MOST_REMEMBERED = 1000;

/** Encodes one column's cells, row after row. A cell that is one code is worked out only once. */
export class ColumnEncoder {
  private readonly codes?: Map<CellInput, number>;
  private readonly featureId: number;

  constructor(
    private readonly column: ColumnCodec,
    features: readonly Feature[],
  ) {
    const { featureIds } = column;
    this.featureId = featureIds[0];
    const isCode =
      featureIds.length === 1 && !["gp", "nich"].includes(features[this.featureId].model);
    if (isCode) this.codes = new Map();
  }

  encode(cell: CellInput, row: FeatureRow): void {
    const { codes, featureId } = this;
    const code = codes?.get(cell);
    if (code !== undefined) {
      row[featureId] = code;
      return;
    }
    this.column.encode(cell, row);
    if (codes && codes.size < MOST_REMEMBERED && typeof cell === "string") {
      codes.set(detached(cell), row[featureId]);
    }
  }
}
