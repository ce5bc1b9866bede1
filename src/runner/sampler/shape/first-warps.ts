import { makePlain, surveyFeatures } from "../first-priors.js";
import type { ChainState } from "../state.js";
import { FEWEST_ROWS_TO_BEND, logBend, marginalBend, straightBend, warpOf } from "./bend.js";
import { findHeaps, HEAP_ROWS } from "./heaps.js";
import { findPartners } from "./partners.js";
import type { Shapeable } from "./reshape.js";

/** Warps every real, and returns those whose warp or block is still to be learned. */
export function firstWarps(state: ChainState, independent: boolean): Map<number, Shapeable> {
  const shapeables = new Map<number, Shapeable>();
  for (const [id, profile] of surveyFeatures(state)) {
    const { hyperpriors = {}, warp, block } = state.features[id];
    if (
      independent ||
      Object.keys(hyperpriors).length > 0 ||
      (warp === "none" && block === false)
    ) {
      makePlain(state, id, profile);
      continue;
    }
    const bends = !warp && profile.quantiles.length >= FEWEST_ROWS_TO_BEND;
    const bend =
      warp === "log" ? logBend(profile) : bends ? marginalBend(profile) : straightBend(profile);
    const smooth = warpOf(profile, bend);
    const surveyed = bends
      ? state.cells.values[id].subarray(0, HEAP_ROWS).filter((x) => !Number.isNaN(x))
      : new Float64Array();
    shapeables.set(id, {
      profile,
      bend: bends ? bend : undefined,
      heaps: findHeaps(smooth, surveyed),
      spread: false,
    });
    state.work += 200_000 + 300 * surveyed.length;
    state.setWarp(id, smooth);
  }
  const free = [...shapeables.keys()].filter((id) => state.features[id].block === undefined);
  for (const [id, partners] of findPartners(free, state.cells, state.observations.counted)) {
    (shapeables.get(id) as Shapeable).partners = partners;
  }
  return shapeables;
}
