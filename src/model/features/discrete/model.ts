import { levelCountOf } from "../../feature.js";
import type { FeatureModel } from "../feature-model.js";
import type { DiscreteComponent } from "./component.js";
import { discreteKernel } from "./kernel.js";
import { DiscretePredictive } from "./predictive.js";
import { initialDiscrete, moveDiscretePrior, withLevels } from "./prior.js";
import { discreteLogMarginal, groupCountOf } from "./statistics.js";
import { storedBoolean, storedBounded, storedUnbounded } from "./stored.js";

/** bb, dd and dpd are all Dirichlet-multinomial, given their alphas. */
const discreteModel: Omit<FeatureModel<DiscreteComponent>, "stored"> = {
  tally({ model, featureId, alphas, unseenAlpha, gamma }, cells, grouping) {
    const counts = cells.countLevels(featureId, alphas.length, grouping);
    return { model, featureId, alphas, unseenAlpha, gamma, counts };
  },

  combine(first, second) {
    const counts = second.counts.slice();
    const [few, many] = [groupCountOf(first), groupCountOf(second)];
    for (let code = 0; code < first.alphas.length; code++) {
      for (let group = 0; group < few; group++)
        counts[code * many + group] += first.counts[code * few + group];
    }
    return { ...second, counts };
  },

  selectGroups(component, groups) {
    const groupCount = groupCountOf(component);
    const counts = new Uint32Array(component.alphas.length * groups.length);
    for (let code = 0; code < component.alphas.length; code++) {
      for (let to = 0; to < groups.length; to++) {
        counts[code * groups.length + to] = component.counts[code * groupCount + groups[to]];
      }
    }
    return { ...component, counts };
  },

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
