import type { Hyperprior } from "../../hyperprior.js";
import { logGamma } from "../../special.js";
import type { Hyperpriors, Moments } from "../feature-model.js";
import type { RealPrior } from "./component.js";

/** Below this, a new group's tails give draws far beyond any sense. Under a codebook's hyperprior, half of it. */
export const LEAST_NU = 2;

/** The defaults are for values standardised to a centre of 0 and a spread of 1. */
export function realHyperpriors(given: Hyperpriors = {}): Record<keyof RealPrior, Hyperprior> {
  return {
    mu: given.mu ?? { family: "normal", mean: 0, deviation: 2 },
    kappa: given.kappa ?? { family: "logNormal", median: 0.3, logDeviation: 3 },
    sigmasq: given.sigmasq ?? { family: "logNormal", median: 0.2, logDeviation: 4 },
    nu: given.nu ?? { family: "logNormal", median: 4, logDeviation: 1.3 },
  };
}

/** nu × sigmasq of one group's posterior. */
export function posteriorScale(
  { counts, means, scatters }: Moments,
  prior: RealPrior,
  group: number,
): number {
  const shrinkage = (prior.kappa * counts[group]) / (prior.kappa + counts[group]);
  return prior.nu * prior.sigmasq + scatters[group] + shrinkage * (means[group] - prior.mu) ** 2;
}

export function posteriorMean(
  { counts, means }: Moments,
  { mu, kappa }: RealPrior,
  group: number,
): number {
  return mu + ((means[group] - mu) * counts[group]) / (kappa + counts[group]);
}

export function realLogMarginal(moments: Moments, prior: RealPrior): number {
  const { kappa, nu, sigmasq } = prior;
  const empty = 0.5 * (nu * Math.log(nu * sigmasq) + Math.log(kappa)) - logGamma(nu / 2);
  let score = 0;
  for (let group = 0; group < moments.counts.length; group++) {
    const count = moments.counts[group];
    if (count === 0) continue;
    const logScale = Math.log(posteriorScale(moments, prior, group));
    const spread = (nu + count) * logScale + Math.log(kappa + count) + count * Math.log(Math.PI);
    score += empty + logGamma((nu + count) / 2) - 0.5 * spread;
  }
  return score;
}
