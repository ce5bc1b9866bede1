import { EQUALISING_COST } from "../cost.js";
import { makePlain } from "../first-priors.js";
import { findPartners } from "../search/blocks/partners.js";
import {
  asinhWarp,
  logarithmicAsinh,
  mostGaussianAsinh,
  straightAsinh,
} from "../search/warps/asinh.js";
import { equalisingWarp } from "../search/warps/equalise.js";
import type { RealProfile } from "../search/warps/profile.js";
import type { ChainState } from "../state.js";
import { TUNING } from "../tuning.js";

/** Warps these reals, and enters in `state.searches` those whose warp or block is still to be learned. */
export function firstWarps(
  state: ChainState,
  profiles: Map<number, RealProfile>,
  independent: boolean,
  budgetedWork = Infinity,
): void {
  const { searches } = state;
  const { fewestRows, equalising } = TUNING.warps;
  const affordable = (equalising.share * budgetedWork) / EQUALISING_COST / profiles.size;
  for (const [id, profile] of profiles) {
    const { hyperpriors = {}, warp, block } = state.features[id];
    if (
      independent ||
      Object.keys(hyperpriors).length > 0 ||
      (warp === "none" && block === false)
    ) {
      makePlain(state, id, profile);
      continue;
    }
    const isLearned = !warp && profile.quantiles.length >= fewestRows;
    const fixed = warp === "log" ? logarithmicAsinh : straightAsinh;
    const asinh = isLearned ? mostGaussianAsinh(profile) : fixed(profile);
    const smooth = asinhWarp(profile, asinh);
    const rowCount = isLearned ? Math.min(equalising.mostRows, affordable) : 0;
    const cells = state.cells.values[id].subarray(0, rowCount);
    searches.set(id, {
      profile,
      asinh: isLearned ? asinh : undefined,
      equalising: equalisingWarp(smooth, profile, cells),
      isEqualised: false,
    });
    state.meter.firstWarp(cells.length);
    state.setWarp(id, smooth);
  }
  const free = [...state.features.keys()].filter(
    (id) =>
      state.warps.shapes[id] &&
      !state.warps.plain.has(id) &&
      state.features[id].block === undefined,
  );
  for (const [id, partners] of findPartners(free, state.cells, state.observations.counted)) {
    const search = searches.get(id);
    if (search) search.partners = partners;
  }
}
