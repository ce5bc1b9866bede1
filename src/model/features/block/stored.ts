import type { BlockShared, BlockStats } from "#wire";
import { isReal } from "../../feature.js";
import { gather, type StoredForm, warpMessage, warpShape } from "../stored.js";
import type { BlockComponent } from "./component.js";

export const storedBlock: StoredForm<BlockComponent, BlockShared, BlockStats> = {
  shared: ({ featureIds, warps, mu, kappa, sigma, nu }) => ({
    featureids: featureIds,
    warps: warps.map(warpMessage),
    mu: [...mu],
    kappa,
    sigma: [...sigma],
    nu,
  }),
  stats: ({ featureIds: { length: size }, counts, means, scatters }, group) => ({
    count: counts[group],
    mean: [...means.subarray(group * size, (group + 1) * size)],
    scatter: [...scatters.subarray(group * size * size, (group + 1) * size * size)],
  }),
  read({ featureids, warps, mu, kappa, sigma, nu }, groups, _firstId, features) {
    if (!featureids.every((id) => features[id] && isReal(features[id]))) return undefined;
    const size = featureids.length;
    const moments = [{ mean: mu, scatter: sigma }, ...groups];
    const fit = moments.every(
      ({ mean, scatter }) => mean.length === size && scatter.length === size * size,
    );
    if (!fit || warps.length !== size) return undefined;
    return {
      model: "niw",
      featureIds: featureids,
      warps: warps.map(warpShape),
      mu: Float64Array.from(mu),
      kappa,
      sigma: Float64Array.from(sigma),
      nu,
      counts: gather(groups, ({ count }) => count),
      means: Float64Array.from(groups.flatMap(({ mean }) => mean)),
      scatters: Float64Array.from(groups.flatMap(({ scatter }) => scatter)),
    };
  },
};
