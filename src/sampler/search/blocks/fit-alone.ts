import type { Moments } from "../../../model/features/feature-model.js";
import type { RealPrior } from "../../../model/features/real/component.js";
import {
  LEAST_NU,
  realHyperpriors,
  realLogMarginal,
} from "../../../model/features/real/posterior.js";
import { logHyperprior } from "../../../model/hyperprior.js";

const PRIORS = realHyperpriors();
const SCALES = ["sigmasq", "kappa", "nu"] as const;

/** Matches the groups' typical variance, and the spread of their means. */
function guessPrior({ counts, means, scatters }: Moments): RealPrior {
  let [logVariances, varied, weights, sum, squares] = [0, 0, 0, 0, 0];
  counts.forEach((count, group) => {
    if (count > 1) {
      logVariances += Math.log(scatters[group] / (count - 1) + 1e-12);
      varied++;
    }
    if (count > 0) {
      weights++;
      sum += means[group];
      squares += means[group] ** 2;
    }
  });
  const mu = sum / (weights || 1);
  const sigmasq = Math.exp(logVariances / (varied || 1));
  return {
    mu,
    sigmasq,
    nu: 3,
    kappa: sigmasq / (Math.max(0, squares / (weights || 1) - mu * mu) + 0.1 * sigmasq),
  };
}

/** About the most probable prior of a real outside any block, by pattern search, and its evidence. */
export function fitAlone(moments: Moments): { prior: RealPrior; score: number } {
  const posterior = (prior: RealPrior): number =>
    SCALES.reduce(
      (sum, name) => sum + logHyperprior(PRIORS[name], prior[name]) + Math.log(prior[name]),
      prior.sigmasq > 1e-13 && prior.nu >= LEAST_NU ? realLogMarginal(moments, prior) : -Infinity,
    );
  let prior = guessPrior(moments);
  let best = posterior(prior);
  const improves = (candidate: RealPrior): boolean => {
    const score = posterior(candidate);
    if (!(score > best)) return false;
    [prior, best] = [candidate, score];
    return true;
  };
  // The tightest groups have the most say in mu, which no even step would find.
  const centred = (): RealPrior => {
    let [weights, sum] = [1e-300, 0];
    moments.counts.forEach((count, group) => {
      const shrinkage = (prior.kappa * count) / (prior.kappa + count);
      const scale =
        prior.nu * prior.sigmasq +
        moments.scatters[group] +
        shrinkage * (moments.means[group] - prior.mu) ** 2;
      const weight = (shrinkage * (prior.nu + count)) / scale;
      weights += weight;
      sum += weight * moments.means[group];
    });
    return { ...prior, mu: sum / weights };
  };
  for (const step of [4, 2.2, 1.5, 1.2]) {
    improves(centred());
    for (const name of SCALES) {
      const factor = improves({ ...prior, [name]: prior[name] * step }) ? step : 1 / step;
      for (let repeat = 0; repeat < 8 && improves({ ...prior, [name]: prior[name] * factor });)
        repeat++;
    }
  }
  return { prior, score: realLogMarginal(moments, prior) };
}
