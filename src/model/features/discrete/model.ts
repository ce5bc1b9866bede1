import type { DiscreteComponent } from "../../sample.js";
import type { ComponentModel } from "../component-model.js";
import { discreteLogMarginal, groupCountOf } from "./statistics.js";
import { moveDiscretePrior } from "./prior.js";

/** bb, dd and dpd are all Dirichlet-multinomial, given their alphas. */
export const discreteModel: ComponentModel<DiscreteComponent> = {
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
};
