import { makePlain } from "../first-priors.js";
import { findPartners } from "../search/blocks/partners.js";
import {
  asinhWarp,
  FEWEST_ROWS_TO_WARP,
  logarithmicAsinh,
  mostGaussianAsinh,
  straightAsinh,
} from "../search/warps/asinh.js";
import { equalisingWarp, HEAP_ROWS } from "../search/warps/equalise.js";
import type { RealProfile } from "../search/warps/profile.js";
import type { ChainState } from "../state.js";

/** The search for heaps looks at as many rows as this share of the budget pays for. */
const HEAP_SEARCH = { share: 0.05, workPerCell: 300 };

/** Warps these reals, and enters in `state.searches` those whose warp or block is still to be learned. */
export function firstWarps(
  state: ChainState,
  profiles: Map<number, RealProfile>,
  independent: boolean,
  budgetedWork = Infinity,
): void {
  const { searches } = state;
  const affordable = (HEAP_SEARCH.share * budgetedWork) / HEAP_SEARCH.workPerCell / profiles.size;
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
    const bends = !warp && profile.quantiles.length >= FEWEST_ROWS_TO_WARP;
    const bend =
      warp === "log"
        ? logarithmicAsinh(profile)
        : bends
          ? mostGaussianAsinh(profile)
          : straightAsinh(profile);
    const smooth = asinhWarp(profile, bend);
    const surveyed = bends
      ? state.cells.values[id].subarray(0, Math.min(HEAP_ROWS, affordable))
      : new Float64Array();
    searches.set(id, {
      profile,
      bend: bends ? bend : undefined,
      heaps: equalisingWarp(smooth, profile, surveyed),
      spread: false,
    });
    state.work += 200_000 + HEAP_SEARCH.workPerCell * surveyed.length;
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
