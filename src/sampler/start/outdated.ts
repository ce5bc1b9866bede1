// A feature's warp, bins and prior are learned in the units of its values. When those change, as from
// grams to kilograms, no local move finds the way, and the feature is fitted afresh.
import { sum } from "../../common/numbers.js";
import { FEWEST_VALUES, robustScaleOf, scalesDiffer } from "../../dataset/rescaled.js";
import type { Feature } from "../../model/feature.js";
import { featureIdsIn } from "../../model/features/tree/component.js";
import { isTree } from "../../model/features/tree/membership.js";
import { type Sample, warpsOf } from "../../model/sample.js";
import { warp } from "../../model/warp.js";
import type { Observations } from "../observations.js";
import { countStates } from "../search/trees/variables.js";
import type { RealProfile } from "../search/warps/profile.js";
import { safeUnitOf } from "../search/warps/tails.js";
import { TUNING } from "../tuning.js";

/**
 * The members of trees that no longer suit the rows. No group can learn where the values within a
 * bin lie, and the gaps of a parent or of a flag leave other cells out of the statistics.
 */
export function outdatedMembers(
  { kinds }: Sample,
  features: readonly Feature[],
  observations: Observations,
): number[] {
  const { gaps, growth, leastShare, leastCells } = TUNING.trees.outdated;
  const { counted } = observations;
  const trees = kinds.flatMap(({ components }) => components).filter(isTree);
  return trees.flatMap(({ nodes }) =>
    nodes.flatMap((node, at) => {
      const needsCells = node.flags || nodes.some(({ parent }) => parent === at);
      if (!needsCells && !node.bins) return [];
      const counts = countStates(node, observations.statesOf(features, node), counted);
      const observed = sum(counts);
      const slack = Math.max(leastShare * observed, leastCells);
      const isCrowded = (count: number, bin: number): boolean =>
        count > growth * node.shares[bin] * observed + slack;
      const isOutdated =
        (needsCells && observed < (1 - gaps) * counted) || (node.bins && counts.some(isCrowded));
      return isOutdated ? featureIdsIn(node) : [];
    }),
  );
}

/** The reals whose warps were fitted to values on another scale, or before a wild one came. */
export function outdatedWarps(sample: Sample, profiles: Map<number, RealProfile>): number[] {
  return [...warpsOf(sample)].flatMap(([id, shape]) => {
    const profile = profiles.get(id) as RealProfile;
    const { quantiles, outlying } = profile;
    if (quantiles.length < FEWEST_VALUES) return [];
    const unit = safeUnitOf(profile.unit, profile);
    const isRescaled =
      scalesDiffer(shape, { ...profile, unit }) && scalesDiffer(shape, robustScaleOf(quantiles));
    const isWild = (x: number): boolean => Math.abs(warp(shape, x)) > TUNING.warps.outdatedBeyond;
    return isRescaled || outlying.below.some(isWild) || outlying.above.some(isWild) ? [id] : [];
  });
}
