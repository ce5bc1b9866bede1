import type { CountShared, CountStats } from "#wire";
import { gather, type StoredForm } from "../stored.js";
import type { CountComponent } from "./component.js";

export const storedCount: StoredForm<CountComponent, CountShared, CountStats> = {
  shared: ({ alpha, invBeta }) => ({ alpha, invBeta }),
  stats: ({ counts, sums, logProducts }, group) => ({
    count: counts[group],
    sum: sums[group],
    logProd: logProducts[group],
  }),
  read: (shared, groups, featureId) => ({
    model: "gp",
    featureId,
    ...shared,
    counts: gather(groups, ({ count }) => count),
    sums: gather(groups, (stats) => stats.sum),
    logProducts: gather(groups, ({ logProd }) => logProd),
  }),
};
