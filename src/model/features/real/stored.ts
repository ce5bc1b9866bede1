import type { RealShared, RealStats } from "#wire";
import { gather, type StoredForm, warpMessage, warpShape } from "../stored.js";
import type { RealComponent } from "./component.js";

export const storedReal: StoredForm<RealComponent, RealShared, RealStats> = {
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
