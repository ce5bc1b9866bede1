import type { BlockComponent } from "../sample.js";
import { blockLogMarginal } from "./block-posterior.js";
import { moveBlockPrior } from "./block-prior.js";
import type { Cells, ComponentModel, Grouping } from "./component-model.js";
import { combineMoments, type Moments, selectMoments } from "./moments.js";

export const MAX_BLOCK_SIZE = 32;

/**
 * A function that reads a row's members, with latent values in the gaps. It returns false for a
 * row that does not count: none is observed, or a gap has no latent value yet.
 */
export function memberReader(
  featureIds: number[],
  cells: Cells,
): (row: number, into: Float64Array) => boolean {
  const values = featureIds.map((id) => cells.values[id]);
  const latents = featureIds.map((id) => cells.latents[id] ?? cells.values[id]);
  return (row, into) => {
    let gaps = 0;
    for (let member = 0; member < values.length; member++) {
      let x = values[member][row];
      if (Number.isNaN(x)) {
        x = latents[member][row];
        if (Number.isNaN(x)) return false;
        gaps++;
      }
      into[member] = x;
    }
    return gaps < values.length;
  };
}

/** As for a single real: one pass, about each group's first row. */
function tallyMembers(
  featureIds: number[],
  cells: Cells,
  { rows, groupIds, groupCount }: Grouping,
): Moments {
  const size = featureIds.length;
  const read = memberReader(featureIds, cells);
  const counts = new Float64Array(groupCount);
  const means = new Float64Array(groupCount * size);
  const sums = new Float64Array(groupCount * size);
  const scatters = new Float64Array(groupCount * size * size);
  const x = new Float64Array(size);
  for (let index = 0; index < rows.length; index++) {
    if (!read(rows[index], x)) continue;
    const group = groupIds[rows[index]];
    const at = group * size;
    if (counts[group]++ === 0) means.set(x, at);
    for (let i = 0; i < size; i++) {
      const offset = (x[i] -= means[at + i]);
      const line = (at + i) * size;
      sums[at + i] += offset;
      for (let j = 0; j <= i; j++) scatters[line + j] += offset * x[j];
    }
  }
  for (let group = 0; group < groupCount; group++) {
    const at = group * size;
    for (let i = 0; i < size; i++) {
      const shift = sums[at + i] / (counts[group] || 1);
      means[at + i] += shift;
      for (let j = 0; j <= i; j++) {
        scatters[(at + j) * size + i] = scatters[(at + i) * size + j] -= shift * sums[at + j];
      }
    }
  }
  return { counts, means, scatters };
}

/** niw: reals that are jointly Gaussian, under a normal-inverse-Wishart prior. */
export const blockModel: ComponentModel<BlockComponent> = {
  tally: (block, cells, grouping) => ({
    ...block,
    ...tallyMembers(block.featureIds, cells, grouping),
  }),
  combine: (first, second) => ({ ...first, ...combineMoments(first, second, first.mu.length) }),
  selectGroups: (block, groups) => ({ ...block, ...selectMoments(block, groups, block.mu.length) }),
  logMarginal: blockLogMarginal,
  moveHyperparameters: (block, _hyperpriors, random) => moveBlockPrior(block, random),
};
