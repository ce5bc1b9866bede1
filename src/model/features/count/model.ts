import { type Hyperprior, typicalValue } from "../../hyperprior.js";
import { metropolis } from "../../metropolis.js";
import { logGamma } from "../../special.js";
import { addGroups, type FeatureModel, type Hyperpriors, pickGroups } from "../feature-model.js";
import type { CountComponent } from "./component.js";
import { countKernel } from "./kernel.js";
import { CountPredictive } from "./predictive.js";
import { storedCount } from "./stored.js";

type CountPrior = Pick<CountComponent, "alpha" | "invBeta">;

/** Centred on groups whose rates are near the feature's mean. */
function countHyperpriors(given: Hyperpriors = {}, mean = 1): Record<keyof CountPrior, Hyperprior> {
  return {
    alpha: given.alpha ?? { family: "logNormal", median: 2, logDeviation: 2.5 },
    invBeta: given.invBeta ?? { family: "logNormal", median: 2 / (mean + 0.1), logDeviation: 3 },
  };
}

const LOG_FACTORIALS = Float64Array.from({ length: 256 }, (_, x) => (x < 2 ? 0 : logGamma(x + 1)));

function logMarginal(
  { counts, sums, logProducts }: CountComponent,
  { alpha, invBeta }: CountPrior,
): number {
  const empty = alpha * Math.log(invBeta) - logGamma(alpha);
  let score = 0;
  for (let group = 0; group < counts.length; group++) {
    if (counts[group] === 0) continue;
    const shape = alpha + sums[group];
    score +=
      empty + logGamma(shape) - shape * Math.log(invBeta + counts[group]) - logProducts[group];
  }
  return score;
}

/** The prior whose predictive has these counts' mean and variance, or is all but Poisson if they are narrower. */
export function momentCount(featureId: number, values: Float64Array): CountComponent {
  const mean = values.reduce((total, x) => total + x, 0.5) / values.length;
  const variance = values.reduce((total, x) => total + (x - mean) ** 2, 0) / values.length;
  const invBeta = 1 / Math.max(variance / mean - 1, 0.25);
  const none = new Float64Array();
  const prior = { alpha: mean * invBeta, invBeta };
  return { model: "gp", featureId, ...prior, counts: none, sums: none, logProducts: none };
}

/** gp: Poisson counts whose rate has a gamma prior. */
export const countModel = {
  tally(
    { model, featureId, alpha, invBeta },
    cells,
    { rows, groupIds, groupCount },
  ): CountComponent {
    const values = cells.values[featureId];
    const counts = new Float64Array(groupCount);
    const sums = new Float64Array(groupCount);
    const logProducts = new Float64Array(groupCount);
    for (let index = 0; index < rows.length; index++) {
      const x = values[rows[index]];
      if (Number.isNaN(x)) continue;
      const group = groupIds[rows[index]];
      counts[group]++;
      sums[group] += x;
      logProducts[group] += x < 256 ? LOG_FACTORIALS[x | 0] : logGamma(x + 1);
    }
    return { model, featureId, alpha, invBeta, counts, sums, logProducts };
  },

  combine: (first, second) => ({
    ...second,
    counts: addGroups(first.counts, second.counts),
    sums: addGroups(first.sums, second.sums),
    logProducts: addGroups(first.logProducts, second.logProducts),
  }),

  selectGroups: (component, groups) => ({
    ...component,
    counts: pickGroups(component.counts, groups),
    sums: pickGroups(component.sums, groups),
    logProducts: pickGroups(component.logProducts, groups),
  }),

  logMarginal: (component) => logMarginal(component, component),

  moveHyperparameters(component, given, random) {
    const moved = metropolis(
      { alpha: component.alpha, invBeta: component.invBeta },
      countHyperpriors(given),
      [["alpha", "invBeta"], ["invBeta"], ["alpha"]],
      (prior) => logMarginal(component, prior),
      component.counts.length,
      random,
    );
    return { ...component, ...moved };
  },

  scaleHyperpriors(given, values) {
    const observed = values.filter((x) => !Number.isNaN(x));
    return countHyperpriors(
      given,
      observed.reduce((sum, x) => sum + x, 0) / (observed.length || 1),
    );
  },
  firstPrior(_feature, featureId, _cells, given) {
    const { alpha, invBeta } = countHyperpriors(given);
    const prior = { alpha: typicalValue(alpha), invBeta: typicalValue(invBeta) };
    const none = new Float64Array();
    return { model: "gp", featureId, ...prior, counts: none, sums: none, logProducts: none };
  },
  predictive: (component) => new CountPredictive(component),
  cost: {
    score: (_, drawn) => (drawn ? 0.7 : 5),
    update: () => 130,
    group: () => 50,
    drawFactor: 10,
    tally: (_, rowCount) => 500 + 5 * rowCount,
  },
  kernel: countKernel,
  stored: storedCount,
} satisfies FeatureModel<CountComponent>;
