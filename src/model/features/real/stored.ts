import { gather, type StoredForm, warpMessage, type WarpMessage, warpShape } from "../stored.js";
import type { RealComponent, RealPrior } from "./component.js";

export const storedReal: StoredForm<
  RealComponent,
  RealPrior & { warp?: WarpMessage },
  { count: number; mean: number; countTimesVariance: number }
> = {
  shared({ mu, kappa, sigmasq, nu, warp }) {
    return { mu, kappa, sigmasq, nu, warp: warp && warpMessage(warp) };
  },
  stats: ({ counts, means, scatters }, group) => ({
    count: counts[group],
    mean: means[group],
    countTimesVariance: scatters[group],
  }),
  read: ({ warp, ...prior }, groups, featureId) => ({
    model: "nich",
    featureId,
    ...(warp && { warp: warpShape(warp) }),
    ...prior,
    counts: gather(groups, ({ count }) => count),
    means: gather(groups, ({ mean }) => mean),
    scatters: gather(groups, ({ countTimesVariance }) => countTimesVariance),
  }),
};
