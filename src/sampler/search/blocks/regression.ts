// The evidence for adding a real to a block. Under the normal-inverse-Wishart prior, one member
// given the rest is a Bayesian linear regression in each group, and the rest are unaffected.
import { dot } from "../../../common/numbers.js";
import type { BlockComponent } from "../../../model/features/block/component.js";
import { RIDGE } from "../../../model/features/block/prior.js";
import type { Moments } from "../../../model/features/feature-model.js";
import { cholesky, logDeterminant, solveLower, solveUpper } from "../../../model/matrix.js";
import { float64s } from "../../../model/pool.js";
import { logGamma } from "../../../model/special.js";

/** The prior of one more member: a regression on the others, with its residual scale. */
export interface Extension {
  mu: number;
  slopes: Float64Array;
  residualScale: number;
  /** log p(the member's values | the others' values). */
  score: number;
}

interface Group {
  count: number;
  shrinkage: number;
  /** Of the regressors: the group's mean less mu, and what its rows add to the scale matrix. */
  offset: Float64Array;
  gram: Float64Array;
  /** The Cholesky factor of the regressors' posterior scale matrix. */
  factor: Float64Array;
  /** Of the new member: its mean, its scatter, and its scatter with each mate. */
  mean: number;
  scatter: number;
  products: Float64Array;
}

function groupsOf(
  { mu, kappa, nu, sigma }: BlockComponent,
  { counts, means, scatters }: Moments,
): Group[] {
  const size = mu.length;
  const width = means.length / counts.length;
  const groups: Group[] = [];
  counts.forEach((count, index) => {
    if (count === 0) return;
    const at = index * width;
    const shrinkage = (kappa * count) / (kappa + count);
    const [offset, gram, scale] = [float64s(size), float64s(size * size), float64s(size * size)];
    for (let i = 0; i < size; i++) offset[i] = means[at + i] - mu[i];
    for (let i = 0, k = 0; i < size; i++) {
      for (let j = 0; j < size; j++, k++) {
        gram[k] = scatters[(at + i) * width + j] + shrinkage * offset[i] * offset[j];
        scale[k] = nu * sigma[k] + gram[k];
      }
    }
    const own = (at + size) * width;
    const products = float64s(size);
    for (let i = 0; i < size; i++) products[i] = scatters[own + i];
    groups.push({
      count,
      shrinkage,
      offset,
      gram,
      factor: cholesky(scale, size, scale),
      mean: means[at + size],
      scatter: scatters[own + size],
      products,
    });
  });
  return groups;
}

/** The slopes that all groups share and mu, together, by weighted least squares. */
function solve(groups: Group[], weights: number[], size: number): Pick<Extension, "mu" | "slopes"> {
  const full = size + 1;
  const normal = float64s(full * full);
  const solution = float64s(full);
  groups.forEach(({ shrinkage, offset, gram, mean, products }, index) => {
    const weight = weights[index];
    for (let i = 0; i < size; i++) {
      for (let j = 0; j <= i; j++) normal[i * full + j] += weight * gram[i * size + j];
      normal[size * full + i] += weight * shrinkage * offset[i];
      solution[i] += weight * (products[i] + shrinkage * offset[i] * mean);
    }
    normal[size * full + size] += weight * shrinkage;
    solution[size] += weight * shrinkage * mean;
  });
  for (let i = 0; i < full; i++) normal[i * full + i] = normal[i * full + i] * (1 + 1e-10) + 1e-12;
  const factor = cholesky(normal, full, normal);
  solveUpper(factor, full, solveLower(factor, full, solution));
  const slopes = float64s(size);
  for (let i = 0; i < size; i++) slopes[i] = solution[i];
  return { mu: solution[size], slopes };
}

/** The score's derivative in the scale falls through 0 once, so bisection finds its peak. */
function bestScale(groups: Group[], residuals: number[], degrees: number): number {
  let low = Math.log(RIDGE * degrees);
  let high = Math.log(1e8);
  for (let halving = 0; halving < 12; halving++) {
    const scale = Math.exp((low + high) / 2);
    let slope = groups.length * degrees;
    for (let index = 0; index < groups.length; index++) {
      slope -= ((degrees + groups[index].count) * scale) / (scale + residuals[index]);
    }
    if (slope > 0) low = (low + high) / 2;
    else high = (low + high) / 2;
  }
  return Math.exp((low + high) / 2);
}

/**
 * Fits one more member's prior by reweighted least squares. The first members of `joint` are the
 * regressors, in their order, and the next is the new one; any after that are ignored.
 */
export function fitExtension(regressors: BlockComponent, joint: Moments): Extension {
  const size = regressors.mu.length;
  const groups = groupsOf(regressors, joint);
  const degrees = regressors.nu + size;
  const priorVolume =
    logDeterminant(cholesky(regressors.sigma, size), size) + size * Math.log(regressors.nu);
  let constant = -groups.length * logGamma(degrees / 2);
  for (const { count, shrinkage, factor } of groups) {
    const volumes = priorVolume - logDeterminant(factor, size) + Math.log(shrinkage / count);
    constant += logGamma((degrees + count) / 2) + 0.5 * (volumes - count * Math.log(Math.PI));
  }

  let weights = groups.map(() => 1);
  let fitted: Extension = {
    mu: 0,
    slopes: float64s(size),
    residualScale: 1,
    score: -Infinity,
  };
  const rest = float64s(size);
  for (let round = 0; round < (groups.length > 1 ? 3 : 1); round++) {
    const { mu, slopes } = solve(groups, weights, size);
    const residuals = groups.map(({ shrinkage, offset, gram, factor, mean, scatter, products }) => {
      let residual = scatter + shrinkage * (mean - mu) ** 2;
      for (let i = 0; i < size; i++) {
        const product = products[i] + shrinkage * offset[i] * (mean - mu);
        rest[i] = product - dot(slopes, gram, i * size);
        residual -= slopes[i] * (product + rest[i]);
      }
      return Math.max(0, residual - dot(solveLower(factor, size, rest), rest));
    });
    const residualScale = bestScale(groups, residuals, degrees);
    weights = groups.map(
      ({ count }, index) => (degrees + count) / (residualScale + residuals[index]),
    );
    const score = groups.reduce(
      (sum, { count }, index) =>
        sum - 0.5 * (degrees + count) * Math.log(residualScale + residuals[index]),
      constant + 0.5 * groups.length * degrees * Math.log(residualScale),
    );
    if (score > fitted.score) fitted = { mu, slopes, residualScale, score };
  }
  return fitted;
}
