import type { ColumnCodec } from "../../schema/codec.js";
import type { Context } from "../context.js";
import { featuresOf, kindsOf } from "../kinds.js";

/** One kind of one sample, as it counts towards the similarity of rows. */
export interface WeightedKind {
  sample: number;
  kind: number;
  groupSizes: Float64Array;
  /** Those of all groupings sum to 1, and each sample has the same share. */
  weight: number;
}

export interface GroupingChoice {
  wrt?: readonly ColumnCodec[];
  weighted?: boolean;
}

export function groupingsOf(context: Context, { wrt, weighted }: GroupingChoice): WeightedKind[] {
  const samples = context.structure.kinds;
  return samples.flatMap((kinds, sample) => {
    const chosen = [...(wrt ? kindsOf(context, sample, featuresOf(context, wrt)) : kinds.keys())];
    const sizes = chosen.map((kind) => (weighted ? kinds[kind].featureCount : 1));
    const total = samples.length * sizes.reduce((sum, size) => sum + size, 0);
    return chosen.map((kind, index) => ({
      sample,
      kind,
      groupSizes: kinds[kind].groupSizes,
      weight: sizes[index] / total,
    }));
  });
}
