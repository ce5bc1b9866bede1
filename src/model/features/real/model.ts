import { supportOf } from "../../feature.js";
import { typicalValue } from "../../hyperprior.js";
import { metropolis } from "../../metropolis.js";
import type { FeatureModel, Units } from "../feature-model.js";
import { emptyReal, type RealComponent } from "./component.js";
import { realKernel } from "./kernel.js";
import { combineMoments, momentsCost, selectMoments } from "./moments.js";
import { LEAST_NU, realHyperpriors, realLogMarginal } from "./posterior.js";
import { RealPredictive } from "./predictive.js";
import { storedReal } from "./stored.js";
import { standardize, standardizeHyperpriors, unstandardize } from "./units.js";

/** nich: Gaussian values under a normal-inverse-chi-squared prior. */
export const realModel = {
  tally({ model, featureId, mu, kappa, sigmasq, nu }, cells, grouping): RealComponent {
    const { counts, means, scatters } = cells.sumMoments([featureId], grouping);
    return { model, featureId, mu, kappa, sigmasq, nu, counts, means, scatters };
  },
  combine: (first, second) => ({ ...first, ...combineMoments(first, second, 1) }),
  selectGroups: (component, groups) => ({ ...component, ...selectMoments(component, groups, 1) }),
  logMarginal: (component) => realLogMarginal(component, component),

  moveHyperparameters(component, given, random) {
    const { mu, kappa, sigmasq, nu } = component;
    const leastNu = Math.min(given.nu ? LEAST_NU / 2 : LEAST_NU, nu);
    const moved = metropolis(
      { mu, kappa, sigmasq, nu },
      realHyperpriors(given),
      [["sigmasq", "kappa"], ["mu"], ["kappa"], ["nu"], ["sigmasq"]],
      (prior) => (prior.nu >= leastNu ? realLogMarginal(component, prior) : -Infinity),
      component.counts.length,
      random,
    );
    return { ...component, ...moved };
  },

  scaleHyperpriors: (given, _values, units) => standardizeHyperpriors(given, units as Units),
  firstPrior(_feature, featureId, _cells, given) {
    const hyperpriors = realHyperpriors(given);
    const [mu, kappa, sigmasq, nu] = (["mu", "kappa", "sigmasq", "nu"] as const).map((name) =>
      typicalValue(hyperpriors[name]),
    );
    return emptyReal(featureId, { mu, kappa, sigmasq, nu });
  },
  predictive: (real, features) => new RealPredictive(real, supportOf(features[real.featureId])),
  cost: {
    score: (_, drawn) => (drawn ? 0.15 : 0.6),
    update: () => 30,
    group: () => 50,
    drawFactor: 10,
    tally: (_, rowCount, groupCount) => momentsCost(1, rowCount, groupCount),
  },
  kernel: realKernel,
  stored: storedReal,
  warping: {
    warpsOf: ({ warp }) => (warp ? [warp] : []),
    withWarps: ({ warp: _, ...real }, [warp]) => (warp ? { ...real, warp } : real),
  },
  ownUnits: {
    unitsOf: ({ mu, sigmasq }) => ({ origin: mu, unit: Math.sqrt(sigmasq) }),
    standardize,
    unstandardize,
  },
} satisfies FeatureModel<RealComponent>;
