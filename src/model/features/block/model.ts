import type { ComponentModel } from "../feature-model.js";
import { combineMoments, momentsCost, selectMoments } from "../real/moments.js";
import type { BlockComponent } from "./component.js";
import { blockKernel } from "./kernel.js";
import { blockLogMarginal } from "./posterior.js";
import { BlockPredictive } from "./predictive.js";
import { moveBlockPrior } from "./prior.js";
import { storedBlock } from "./stored.js";

/** niw: reals that are jointly Gaussian, under a normal-inverse-Wishart prior. */
export const blockModel = {
  tally({ model, featureIds, warps, mu, kappa, sigma, nu }, cells, grouping): BlockComponent {
    const { counts, means, scatters } = cells.sumMoments(featureIds, grouping);
    return { model, featureIds, warps, mu, kappa, sigma, nu, counts, means, scatters };
  },
  combine: (first, second) => ({ ...first, ...combineMoments(first, second, first.mu.length) }),
  selectGroups: (block, groups) => ({ ...block, ...selectMoments(block, groups, block.mu.length) }),
  logMarginal: blockLogMarginal,
  moveHyperparameters: (block, _hyperpriors, random) => moveBlockPrior(block, random),
  predictive: (block) => new BlockPredictive(block),
  cost: {
    score: ({ mu: { length } }) => 1.5 + length * (0.4 + 0.1 * length),
    update: ({ mu: { length } }) => 120 + 1.5 * length ** 2,
    group: ({ mu: { length } }) => 300 + length ** 2 * (8 + 0.3 * length),
    drawFactor: 3,
    tally: ({ mu }, rowCount, groupCount) => momentsCost(mu.length, rowCount, groupCount),
  },
  kernel: blockKernel,
  stored: storedBlock,
  warping: { warpsOf: ({ warps }) => warps, withWarps: (block, warps) => ({ ...block, warps }) },
} satisfies ComponentModel<BlockComponent>;
