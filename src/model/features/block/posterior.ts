import { cholesky, logDeterminant, solveUpper } from "../../matrix.js";
import { float64s } from "../../pool.js";
import type { Random } from "../../random.js";
import { logGamma } from "../../special.js";
import type { BlockComponent } from "./component.js";

/** One group's posterior. A group beyond the last is an empty one. */
export interface BlockPosterior {
  count: number;
  mean: Float64Array;
  /** The Cholesky factor of the scale matrix. */
  factor: Float64Array;
}

const scratches: Omit<BlockPosterior, "count">[] = [];

/** Its arrays are reused by the next call, since this is called for every group in every move. */
export function blockPosterior(block: BlockComponent, group: number): BlockPosterior {
  const { mu, kappa, nu, sigma, means, scatters } = block;
  const size = mu.length;
  const count = group < block.counts.length ? block.counts[group] : 0;
  const { mean, factor: scale } = (scratches[size] ??= {
    mean: new Float64Array(size),
    factor: new Float64Array(size * size),
  });
  const at = group * size;
  for (let i = 0; i < size; i++) {
    for (let j = 0; j <= i; j++) scale[i * size + j] = nu * sigma[i * size + j];
    mean[i] = mu[i];
    if (count === 0) continue;
    const pull = ((means[at + i] - mu[i]) * count) / (kappa + count);
    mean[i] += pull;
    for (let j = 0; j <= i; j++) {
      scale[i * size + j] += scatters[(at + i) * size + j] + kappa * pull * (means[at + j] - mu[j]);
    }
  }
  return { count, mean, factor: cholesky(scale, size, scale) };
}

export function blockLogMarginal(block: BlockComponent): number {
  const { kappa, nu, counts } = block;
  const size = block.mu.length;
  const volume = (group: number): number => {
    const { count, factor } = blockPosterior(block, group);
    let score = -0.5 * (nu + size - 1 + count) * logDeterminant(factor, size);
    for (let i = 0; i < size; i++) score += logGamma((nu + count + i) / 2);
    return score - 0.5 * size * (Math.log(kappa + count) + count * Math.log(Math.PI));
  };
  const empty = volume(counts.length);
  let score = 0;
  for (let group = 0; group < counts.length; group++) {
    if (counts[group] > 0) score += volume(group) - empty;
  }
  return score;
}

/** A Wishart draw by Bartlett's decomposition, given the Cholesky factor of its scale's inverse. */
export function drawWishart(
  factor: Float64Array,
  size: number,
  degrees: number,
  random: Random,
): { matrix: Float64Array; bartlett: Float64Array } {
  const bartlett = float64s(size * size);
  const matrix = float64s(size * size);
  const column = float64s(size);
  for (let k = 0; k < size; k++) {
    column.fill(0, 0, k);
    column[k] = Math.sqrt(Math.max(2 * random.gamma((degrees - k) / 2), 1e-12));
    for (let i = k + 1; i < size; i++) column[i] = random.normal();
    for (let i = k; i < size; i++) bartlett[i * size + k] = column[i];
    solveUpper(factor, size, column);
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) matrix[i * size + j] += column[i] * column[j];
    }
  }
  for (let i = 0; i < size; i++) {
    for (let j = 0; j < i; j++) matrix[j * size + i] = matrix[i * size + j];
  }
  return { matrix, bartlett };
}

export interface Gaussian {
  mean: Float64Array;
  precision: Float64Array;
  /** Of the covariance. */
  logDeterminant: number;
}

/** One group's parameters, drawn from their posterior. */
export function drawGaussian(block: BlockComponent, group: number, random: Random): Gaussian {
  const size = block.mu.length;
  const { count, mean: centre, factor } = blockPosterior(block, group);
  const { matrix, bartlett } = drawWishart(factor, size, block.nu + size - 1 + count, random);
  const mean = float64s(size);
  for (let i = 0; i < size; i++) mean[i] = random.normal() / Math.sqrt(block.kappa + count);
  solveUpper(bartlett, size, mean);
  for (let i = size - 1; i >= 0; i--) {
    let value = centre[i];
    for (let k = 0; k <= i; k++) value += factor[i * size + k] * mean[k];
    mean[i] = value;
  }
  return {
    mean,
    precision: matrix,
    logDeterminant: logDeterminant(factor, size) - logDeterminant(bartlett, size),
  };
}
