import { levelCountOf } from "../../feature.js";
import type { FeatureModel } from "../feature-model.js";
import type { DiscreteComponent } from "./component.js";
import { discreteKernel } from "./kernel.js";
import { DiscretePredictive } from "./predictive.js";
import { initialDiscrete, moveDiscretePrior, withLevels } from "./prior.js";
import { combineCounts, discreteLogMarginal, selectCounts } from "./statistics.js";
import { storedBoolean, storedBounded, storedUnbounded } from "./stored.js";

/** bb, dd and dpd are all Dirichlet-multinomial, given their alphas. */
const discreteModel: Omit<FeatureModel<DiscreteComponent>, "stored"> = {
  tally({ model, featureId, alphas, unseenAlpha, gamma }, cells, grouping) {
    const counts = cells.countLevels(featureId, alphas.length, grouping);
    return { model, featureId, alphas, unseenAlpha, gamma, counts };
  },

  combine: (first, second) => ({
    ...second,
    counts: combineCounts(first.counts, second.counts, first.alphas.length),
  }),
  selectGroups: (component, groups) => ({
    ...component,
    counts: selectCounts(component.counts, component.alphas.length, groups),
  }),
  logMarginal: discreteLogMarginal,
  moveHyperparameters: moveDiscretePrior,
  withLevels,

  firstPrior(feature, featureId, cells) {
    const frequencies = new Int32Array(levelCountOf(feature));
    const codes = cells.codes[featureId];
    for (let row = 0; row < codes.length; row++) if (codes[row] >= 0) frequencies[codes[row]]++;
    return initialDiscrete(feature, featureId, frequencies);
  },
  predictive: (component, features, groupCount) =>
    new DiscretePredictive(component, levelCountOf(features[component.featureId]), groupCount),
  cost: {
    score: () => 0.05,
    update: () => 9,
    group: ({ alphas }) => 10 + 5 * alphas.length,
    drawFactor: 10,
    tally: ({ alphas }, rowCount, groupCount) => 400 + rowCount + 0.5 * groupCount * alphas.length,
  },
  kernel: discreteKernel,
};

export const booleanModel = { ...discreteModel, stored: storedBoolean };
export const boundedModel = { ...discreteModel, stored: storedBounded };
export const unboundedModel = { ...discreteModel, stored: storedUnbounded };
