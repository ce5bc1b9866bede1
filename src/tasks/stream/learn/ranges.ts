import { type Interval, isDiscrete } from "../../../model/feature.js";
import type { Units } from "../../../model/features/feature-model.js";
import type { Sample } from "../../../model/sample.js";
import { Warps } from "../../../sampler/warps.js";
import type { Transforms } from "../../../schema/transforms.js";

/** The transforms and the sample that a stream's rows are added to. */
export interface StreamModel {
  transforms: Transforms;
  sample: Sample;
}

/** In a real's own spreads, or as a count. The kernels' single precision must hold its square. */
const REACH = 1e12;

/** By feature id, for counts and reals: the values that the sample can learn from. */
export function rangesOf({ transforms, sample }: StreamModel): Map<number, Interval> {
  const ranges = new Map<number, Interval>();
  const add = (id: number, { origin, unit }: Units): void => {
    const { lower = -Infinity, upper = Infinity } = transforms.features[id];
    // A column that has been constant so far has only its last digit for a spread.
    const reach = Math.max(REACH * unit, 1000 * Math.abs(origin));
    ranges.set(id, { low: Math.max(origin - reach, lower), high: Math.min(origin + reach, upper) });
  };
  const warps = new Warps();
  for (const own of sample.kinds.flatMap(({ components }) => components)) warps.takeIn(own);
  transforms.features.forEach((feature, id) => {
    if (!isDiscrete(feature)) add(id, warps.shapes[id] ?? { origin: 0, unit: 1 });
  });
  return ranges;
}
