import type { Interval } from "../../model/feature.js";
import type { WarpShape } from "../../model/warp.js";
import type { Footing } from "./learner.js";

/** In a real's own spreads, or as a count. The kernels' single precision must hold its square. */
const REACH = 1e12;

/** By feature id, for counts and reals: the values that the sample can learn from. */
export function rangesOf({ transforms, sample }: Footing): Map<number, Interval> {
  const ranges = new Map<number, Interval>();
  const add = (id: number, { origin, unit }: Pick<WarpShape, "origin" | "unit">): void => {
    const { lower = -Infinity, upper = Infinity } = transforms.features[id];
    // A column that has been constant so far has only its last digit for a spread.
    const reach = Math.max(REACH * unit, 1000 * Math.abs(origin));
    ranges.set(id, { low: Math.max(origin - reach, lower), high: Math.min(origin + reach, upper) });
  };
  for (const own of sample.kinds.flatMap(({ components }) => components)) {
    if (own.model === "gp") add(own.featureId, { origin: 0, unit: 1 });
    else if (own.model === "niw")
      own.featureIds.forEach((id, member) => add(id, own.warps[member]));
    else if (own.model === "nich")
      add(own.featureId, own.warp ?? { origin: own.mu, unit: Math.sqrt(own.sigmasq) });
  }
  return ranges;
}
