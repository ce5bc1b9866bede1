import type { ColumnCodec } from "../schema/codec.js";
import { layersOf } from "../schema/transforms.js";
import type { Context } from "./context.js";

/** The features that the columns' values determine: a gap between dates counts only with both. */
export function featuresOf(
  { transforms, codec }: Context,
  columns: readonly ColumnCodec[],
): number[] {
  const all = columns.flatMap(({ featureIds }) => featureIds);
  const gaps = new Set(transforms.gaps.map(({ feature }) => feature));
  const hasBothEnds = (id: number): boolean => all.indexOf(id) !== all.lastIndexOf(id);
  return [...new Set(all)].filter((id) => !gaps.has(codec.features[id].name) || hasBothEnds(id));
}

/** The kinds of a sample that hold any of the features. */
export function kindsOf(
  { structure }: Context,
  sample: number,
  featureIds: readonly number[],
): Set<number> {
  return new Set(featureIds.map((id) => structure.kindOf(sample, id)));
}

/** By sample, the kind that holds most of a column's features. */
export function mainKinds(context: Context, column: ColumnCodec): number[] {
  // The feature that tells codes from measurements says nothing of where the measurements belong.
  const { coding } = context.transforms.columns.find(({ name }) => name === column.name) ?? {};
  const gates = (coding ? layersOf(coding) : []).flatMap((layer) =>
    layer.form === "coded" ? layer.feature : [],
  );
  const isCodeGate = (id: number): boolean => gates.includes(context.codec.features[id].name);
  const featureIds = featuresOf(context, [column]).filter((id) => !isCodeGate(id));
  return context.structure.kinds.map((kinds, sample) => {
    const counts = kinds.map(() => 0);
    for (const id of featureIds) counts[context.structure.kindOf(sample, id)]++;
    return counts.indexOf(Math.max(...counts));
  });
}
