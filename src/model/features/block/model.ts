import type { BlockComponent } from "../../sample.js";
import { blockLogMarginal } from "./posterior.js";
import { moveBlockPrior } from "./prior.js";
import type { ComponentModel } from "../component-model.js";
import { combineMoments, selectMoments } from "../real/moments.js";

export const MAX_BLOCK_SIZE = 32;

/** niw: reals that are jointly Gaussian, under a normal-inverse-Wishart prior. */
export const blockModel: ComponentModel<BlockComponent> = {
  tally({ model, featureIds, warps, mu, kappa, sigma, nu }, cells, grouping) {
    const { counts, means, scatters } = cells.sumMoments(featureIds, grouping);
    return { model, featureIds, warps, mu, kappa, sigma, nu, counts, means, scatters };
  },
  combine: (first, second) => ({ ...first, ...combineMoments(first, second, first.mu.length) }),
  selectGroups: (block, groups) => ({ ...block, ...selectMoments(block, groups, block.mu.length) }),
  logMarginal: blockLogMarginal,
  moveHyperparameters: (block, _hyperpriors, random) => moveBlockPrior(block, random),
};
