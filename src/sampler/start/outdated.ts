// A feature's warp and prior are learned in the units of its values. When those change, as from
// grams to kilograms, no local move finds the way, and the feature is fitted afresh.
import { FEWEST_VALUES, robustScaleOf, scalesDiffer } from "../../dataset/rescaled.js";
import { type Sample, warpsOf } from "../../model/sample.js";
import { warp } from "../../model/warp.js";
import type { RealProfile } from "../search/warps/profile.js";
import { safeUnitOf } from "../search/warps/tails.js";
import { TUNING } from "../tuning.js";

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
