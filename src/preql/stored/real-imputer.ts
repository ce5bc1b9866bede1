import { isReal } from "../../model/feature.js";
import type { Distribution, StoredRows } from "../../model/predictive/types.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Context } from "../context.js";

export interface ImputedReal {
  quantile(share: number): Value;
  ofFeature: Distribution;
}

/** The quick way to the quantiles of a plain real, and undefined for any other column. */
export function realImputer(
  context: Context,
  stored: StoredRows,
  column: ColumnCodec,
): ((row: number) => ImputedReal) | undefined {
  const [featureId, ...others] = column.featureIds;
  const { numeric } = column.target();
  if (others.length > 0 || !numeric || !isReal(context.codec.features[featureId])) return undefined;
  const { offset, scale, valueOf } = numeric;
  return (row) => {
    const ofFeature = stored.realInGroups(row, featureId);
    const quantile = (share: number): Value =>
      context.show(column, valueOf(offset + scale * ofFeature.quantile(share)));
    return { quantile, ofFeature };
  };
}
