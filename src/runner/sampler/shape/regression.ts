import { blockPosterior } from "../../../model/components/block-posterior.js";
import { RIDGE } from "../../../model/components/block-prior.js";
import { memberReader } from "../../../model/components/block.js";
import type { Cells, Grouping } from "../../../model/components/component-model.js";
import { tally } from "../../../model/components/index.js";
import { tallyMoments } from "../../../model/components/real.js";
import { cholesky, logDeterminant, solveLower, solveUpper } from "../../../model/matrix.js";
import type { BlockComponent } from "../../../model/sample.js";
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
  index: number;
  count: number;
  shrinkage: number;
  /** The group's mean less mu. */
  offset: Float64Array;
  /** What the group's rows add to the scale matrix, and the Cholesky factor of the sum. */
  gram: Float64Array;
  factor: Float64Array;
}

function dot(first: Float64Array, second: Float64Array, start = 0): number {
  let sum = 0;
  for (let i = 0; i < first.length; i++) sum += first[i] * second[start + i];
  return sum;
}

/**
 * The evidence for adding a real to a block. Under the normal-inverse-Wishart prior, one member
 * given the rest is a Bayesian linear regression in each group, and the rest are unaffected. So
 * their part is worked out once here, and each candidate costs one pass over the rows.
 */
export class Regression {
  /** The rows offered that the block counts. */
  readonly grouping: Grouping;
  private readonly predictors: Float64Array;
  private readonly groups: Group[] = [];
  private readonly degrees: number;
  private readonly constant: number = 0;

  constructor(mates: BlockComponent, cells: Cells, offered: Grouping) {
    const size = mates.featureIds.length;
    const read = memberReader(mates.featureIds, cells);
    const x = new Float64Array(size);
    this.grouping = { ...offered, rows: offered.rows.filter((row) => read(row, x)) };
    const block = tally(mates, cells, this.grouping);
    this.predictors = new Float64Array(this.grouping.rows.length * size);
    this.grouping.rows.forEach((row, index) => {
      read(row, x);
      const mean = offered.groupIds[row] * size;
      for (let i = 0; i < size; i++)
        this.predictors[index * size + i] = x[i] - block.means[mean + i];
    });

    this.degrees = block.nu + size;
    const priorVolume = logDeterminant(blockPosterior(block, Infinity).factor, size);
    for (let index = 0; index < offered.groupCount; index++) {
      const count = block.counts[index];
      if (count === 0) continue;
      const shrinkage = (block.kappa * count) / (block.kappa + count);
      const offset = block.mu.map((mu, i) => block.means[index * size + i] - mu);
      const gram = block.scatters.slice(index * size * size, (index + 1) * size * size);
      for (let k = 0; k < gram.length; k++)
        gram[k] += shrinkage * offset[k % size] * offset[(k / size) | 0];
      const { factor } = blockPosterior(block, index);
      this.groups.push({ index, count, shrinkage, offset, gram, factor });
      this.constant += logGamma((this.degrees + count) / 2) - logGamma(this.degrees / 2);
      const volumes = priorVolume - logDeterminant(factor, size) + Math.log(shrinkage / count);
      this.constant += 0.5 * (volumes - count * Math.log(Math.PI));
    }
  }

  /** Fits the prior for `values` (by row) by reweighted least squares. */
  fit(values: Float64Array): Extension {
    const { groups, degrees, predictors, grouping } = this;
    const size = predictors.length / grouping.rows.length;
    const { means, scatters } = tallyMoments(values, grouping);
    const products = new Float64Array(grouping.groupCount * size);
    for (let index = 0; index < grouping.rows.length; index++) {
      const group = grouping.groupIds[grouping.rows[index]];
      const y = values[grouping.rows[index]] - means[group];
      for (let i = 0; i < size; i++) products[group * size + i] += y * predictors[index * size + i];
    }

    let weights = groups.map(() => 1);
    let fitted: Extension = {
      mu: 0,
      slopes: new Float64Array(size),
      residualScale: 1,
      score: -Infinity,
    };
    const rest = new Float64Array(size);
    for (let round = 0; round < (groups.length > 1 ? 4 : 1); round++) {
      const { mu, slopes } = this.solve(weights, means, products);
      const residuals = groups.map(({ index, shrinkage, offset, gram, factor }) => {
        const gap = means[index] - mu;
        let residual = scatters[index] + shrinkage * gap * gap;
        for (let i = 0; i < size; i++) {
          const product = products[index * size + i] + shrinkage * offset[i] * gap;
          rest[i] = product - dot(slopes, gram, i * size);
          residual -= slopes[i] * (product + rest[i]);
        }
        return Math.max(0, residual - dot(solveLower(factor, size, rest), rest));
      });
      const residualScale = this.bestScale(residuals);
      weights = groups.map(({ count }, k) => (degrees + count) / (residualScale + residuals[k]));
      const score = groups.reduce(
        (sum, { count }, k) =>
          sum - 0.5 * (degrees + count) * Math.log(residualScale + residuals[k]),
        this.constant + 0.5 * groups.length * degrees * Math.log(residualScale),
      );
      if (score > fitted.score) fitted = { mu, slopes, residualScale, score };
    }
    return fitted;
  }

  /** The slopes that all groups share and mu, together, by weighted least squares. */
  private solve(
    weights: number[],
    means: Float64Array,
    products: Float64Array,
  ): Pick<Extension, "mu" | "slopes"> {
    const size = this.groups[0].offset.length;
    const full = size + 1;
    const normal = new Float64Array(full * full);
    const solution = new Float64Array(full);
    this.groups.forEach(({ index, shrinkage, offset, gram }, k) => {
      const weight = weights[k];
      for (let i = 0; i < size; i++) {
        for (let j = 0; j <= i; j++) normal[i * full + j] += weight * gram[i * size + j];
        normal[size * full + i] += weight * shrinkage * offset[i];
        solution[i] += weight * (products[index * size + i] + shrinkage * offset[i] * means[index]);
      }
      normal[size * full + size] += weight * shrinkage;
      solution[size] += weight * shrinkage * means[index];
    });
    for (let i = 0; i < full; i++)
      normal[i * full + i] = normal[i * full + i] * (1 + 1e-10) + 1e-12;
    const factor = cholesky(normal, full);
    solveUpper(factor, full, solveLower(factor, full, solution));
    return { mu: solution[size], slopes: solution.subarray(0, size) };
  }

  /** The score's derivative in the scale falls through 0 once, so bisection finds its peak. */
  private bestScale(residuals: number[]): number {
    let low = Math.log(RIDGE * this.degrees);
    let high = Math.log(1e8);
    for (let halving = 0; halving < 12; halving++) {
      const scale = Math.exp((low + high) / 2);
      let slope = this.groups.length * this.degrees;
      this.groups.forEach(
        ({ count }, k) => (slope -= ((this.degrees + count) * scale) / (scale + residuals[k])),
      );
      if (slope > 0) low = (low + high) / 2;
      else high = (low + high) / 2;
    }
    return Math.exp((low + high) / 2);
  }
}
