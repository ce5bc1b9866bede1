import { type Hyperprior, logHyperprior } from "./hyperprior.js";
import type { Random } from "./random.js";

/** Positive parameters stay where f32 scores can hold them. */
const LEAST_PARAMETER = 1e-14;
const GREATEST_PARAMETER = 1e14;

/**
 * One Metropolis-Hastings step along each direction, which lists the parameters that move
 * together: by a common factor, or by a sum where the hyperprior is normal. Step lengths vary
 * widely round the one that suits `evidence` observations, so nothing needs tuning.
 */
export function metropolis<Name extends string>(
  start: Record<Name, number>,
  priors: Record<Name, Hyperprior>,
  directions: Name[][],
  logLikelihood: (parameters: Record<Name, number>) => number,
  evidence: number,
  random: Random,
): Record<Name, number> {
  let current = start;
  let currentScore: number | undefined;
  for (const direction of directions) {
    if (direction.some((name) => priors[name].family === "fixed")) continue;
    const step = (2.5 / Math.sqrt(evidence + 1)) * Math.exp(random.normal()) * random.normal();
    const proposed = { ...current };
    let logRatio = 0;
    for (const name of direction) {
      const prior = priors[name];
      if (prior.family === "normal") {
        // A location's posterior can be narrower than its prior by orders of magnitude.
        proposed[name] += step * prior.deviation * 10 ** (-4 * random.uniform() ** 2);
      } else {
        proposed[name] *= Math.exp(step);
        const allowed = proposed[name] > LEAST_PARAMETER && proposed[name] < GREATEST_PARAMETER;
        logRatio += allowed ? step : -Infinity;
      }
      logRatio += logHyperprior(prior, proposed[name]) - logHyperprior(prior, current[name]);
    }
    if (logRatio === -Infinity) continue;
    currentScore ??= logLikelihood(current);
    const proposedScore = logLikelihood(proposed);
    if (Math.log(random.uniform()) < logRatio + proposedScore - currentScore) {
      current = proposed;
      currentScore = proposedScore;
    }
  }
  return current;
}
