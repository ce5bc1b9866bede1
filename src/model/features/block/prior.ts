import { cholesky, scaled, solveLower, solveUpper } from "../../matrix.js";
import { metropolis } from "../../metropolis.js";
import { float64s } from "../../pool.js";
import type { Random } from "../../random.js";
import { LEAST_NU, realHyperpriors } from "../real/posterior.js";
import type { BlockComponent } from "./component.js";
import { blockLogMarginal, drawGaussian, drawWishart, type Gaussian } from "./posterior.js";

// mu, kappa and nu have the hyperpriors of a nich. The groups' typical covariance, the inverse of
// their expected precision, is Wishart with an identity scale and as few degrees as it can have.
const PRIORS = realHyperpriors();
const MU_PRECISION = 1 / 4;

/** Added to each typical variance, so that a member that is a function of others stays finite. */
export const RIDGE = 1e-9;

/** Holds the typical covariance, nu × sigma / (nu + size − 1), as it is. */
function withNu(block: BlockComponent, nu: number): BlockComponent {
  const extra = block.mu.length - 1;
  const factor = ((nu + extra) / nu) * (block.nu / (block.nu + extra));
  return { ...block, nu, sigma: scaled(block.sigma, factor) };
}

function drawSigma({ nu, mu }: BlockComponent, groups: Gaussian[], random: Random): Float64Array {
  const size = mu.length;
  const degrees = nu + size - 1;
  const inverseScale = float64s(size * size);
  for (let i = 0; i < size; i++) inverseScale[i * size + i] = 1 / degrees;
  for (const { precision } of groups) {
    for (let k = 0; k < precision.length; k++) inverseScale[k] += precision[k];
  }
  const { matrix } = drawWishart(
    cholesky(inverseScale, size, inverseScale),
    size,
    size + groups.length * degrees,
    random,
  );
  for (let i = 0; i < size; i++) matrix[i * size + i] += RIDGE * degrees;
  return scaled(matrix, 1 / nu);
}

function drawMu({ kappa, mu }: BlockComponent, groups: Gaussian[], random: Random): Float64Array {
  const size = mu.length;
  const precision = float64s(size * size);
  const drawn = float64s(size);
  for (let i = 0; i < size; i++) precision[i * size + i] = MU_PRECISION;
  for (const group of groups) {
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++) {
        const entry = kappa * group.precision[i * size + j];
        precision[i * size + j] += entry;
        drawn[i] += entry * group.mean[j];
      }
    }
  }
  const factor = cholesky(precision, size, precision);
  solveLower(factor, size, drawn);
  for (let i = 0; i < size; i++) drawn[i] += random.normal();
  return solveUpper(factor, size, drawn);
}

function moveKappa(kappa: number, mu: Float64Array, groups: Gaussian[], random: Random): number {
  const size = mu.length;
  let distance = 0;
  for (const { mean, precision } of groups) {
    for (let i = 0; i < size; i++) {
      for (let j = 0; j < size; j++)
        distance += (mean[i] - mu[i]) * precision[i * size + j] * (mean[j] - mu[j]);
    }
  }
  const evidence = (size * groups.length) / 2;
  const score = (at: { kappa: number }): number =>
    evidence * Math.log(at.kappa) - (at.kappa * distance) / 2;
  return metropolis({ kappa }, PRIORS, Array<"kappa"[]>(6).fill(["kappa"]), score, evidence, random)
    .kappa;
}

/** nu moves with the groups' parameters integrated out; the rest is Gibbs once those are drawn. */
export function moveBlockPrior(start: BlockComponent, random: Random): BlockComponent {
  const evidence = start.counts.length * start.mu.length;
  const score = (at: { nu: number }): number =>
    at.nu >= Math.min(LEAST_NU, start.nu) ? blockLogMarginal(withNu(start, at.nu)) : -Infinity;
  const { nu } = metropolis({ nu: start.nu }, PRIORS, [["nu"], ["nu"]], score, evidence, random);
  const block = withNu(start, nu);
  const groups: Gaussian[] = [];
  block.counts.forEach((count, group) => {
    if (count > 0) groups.push(drawGaussian(block, group, random));
  });
  const mu = drawMu(block, groups, random);
  const kappa = moveKappa(block.kappa, mu, groups, random);
  return { ...block, mu, kappa, sigma: drawSigma(block, groups, random) };
}
