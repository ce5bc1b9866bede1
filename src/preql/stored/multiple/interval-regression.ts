/**
 * Logistic regression of a score U that is known to lie in an interval:
 *   P(U ≤ u | v, x) = σ(s u − η),   log s = γ·v,   η = β·x,   σ(t) = 1 / (1 + e⁻ᵗ).
 * Where γ and β are 0, U is standard logistic. An interval that is open at one end makes this a
 * binary logistic regression with an offset, and a narrow one a regression of U itself.
 */
import { cholesky, solveLower, solveUpper } from "../../../model/matrix.js";
import type { Random } from "../../../model/random.js";
import { logistic } from "../../../model/special.js";

export interface ScoreInterval {
  low: number;
  high: number;
  /** How many observations it stands for. */
  weight: number;
}

/** Of the Gaussian priors: each γ is within about ±0.15, and each β within ±1. */
const PRECISIONS = { scale: 45, location: 1 };
const MOST_STEPS = 30;

/** The first derivatives of an interval's log likelihood by s and η, and minus the second. */
export function derivativesAt(
  { low, high }: ScoreInterval,
  scale = 1,
  eta = 0,
): { s: number; e: number; ss: number; se: number; ee: number } {
  // σ(a) − σ(b) = σ(a) σ(−b) (1 − e^(b − a)), which stays exact for a narrow interval.
  const result = { s: 0, e: 0, ss: 0, se: 0, ee: 0 };
  const addEnd = (end: number, isBelow: number): void => {
    if (!Number.isFinite(end)) return;
    const p = logistic(scale * end - eta);
    const variance = p * (1 - p);
    result.s += (isBelow - p) * end;
    result.e -= isBelow - p;
    result.ss += variance * end * end;
    result.se -= variance * end;
    result.ee += variance;
  };
  addEnd(high, 1);
  addEnd(low, 0);
  const width = Math.max(high - low, 1e-9);
  if (Number.isFinite(width)) {
    const ratio = width / Math.expm1(scale * width);
    result.s += ratio;
    result.ss += ratio * (ratio + width);
  }
  return result;
}

/** Predictors are held as [v, x], and parameters as [γ, β]. */
export class IntervalRegression {
  readonly estimate: Float64Array;
  /** By observation, the gradient of its log likelihood. */
  private readonly gradients: Float64Array[];
  /** The Cholesky factor of H, the log posterior's curvature at the estimate. */
  private factor: Float64Array = new Float64Array(0);

  /** Finds the posterior mode by Gauss-Newton steps. `scaleCount` is the length of v. */
  constructor(
    private readonly intervals: readonly ScoreInterval[],
    private readonly predictors: readonly ArrayLike<number>[],
    private readonly scaleCount: number,
  ) {
    const estimate = (this.estimate = new Float64Array(predictors[0].length));
    this.gradients = intervals.map(() => estimate.slice());
    for (let count = 0; count < MOST_STEPS; count++) {
      const step = this.solved(this.expand());
      const longest = Math.max(...step.map(Math.abs));
      // Short steps keep within the reach of the quadratic.
      step.forEach((change, k) => (estimate[k] += change / Math.max(2 * longest, 1)));
      if (longest < 2e-3) break;
    }
  }

  /**
   * Parameters as another table might have given them, by the multiplier bootstrap:
   *   θ* = θ̂ + H⁻¹ (Σᵢ ξᵢ √wᵢ gᵢ + the prior's noise),   ξᵢ ~ N(0, 1).
   * Regressions that share each row's ξ have errors that are correlated as they should be.
   */
  redrawn(multiplierOf: (observation: number) => number, random: Random): Float64Array {
    const noise = this.estimate.map((_, k) => Math.sqrt(this.precisionOf(k)) * random.normal());
    this.gradients.forEach((gradient, at) => {
      const multiplier = Math.sqrt(this.intervals[at].weight) * multiplierOf(at);
      for (let k = 0; k < noise.length; k++) noise[k] += multiplier * gradient[k];
    });
    return this.solved(noise).map((change, k) => this.estimate[k] + change);
  }

  /** A draw of σ(U), which is uniform where the parameters are 0. */
  drawShare(parameters: Float64Array, predictors: ArrayLike<number>, random: Random): number {
    const [scale, eta] = this.linksOf(parameters, predictors);
    const uniform = random.uniform();
    return logistic((Math.log(uniform / (1 - uniform)) + eta) / scale);
  }

  private precisionOf(k: number): number {
    return k < this.scaleCount ? PRECISIONS.scale : PRECISIONS.location;
  }

  private linksOf(parameters: Float64Array, x: ArrayLike<number>): [scale: number, eta: number] {
    let [logScale, eta] = [0, 0];
    for (let k = 0; k < this.scaleCount; k++) logScale += parameters[k] * x[k];
    for (let k = this.scaleCount; k < x.length; k++) eta += parameters[k] * x[k];
    return [Math.exp(logScale), eta];
  }

  /** The log posterior's gradient at the estimate. Renews `gradients` and `factor`. */
  private expand(): Float64Array {
    const { estimate, scaleCount } = this;
    const size = estimate.length;
    const total = estimate.map((value, k) => -this.precisionOf(k) * value);
    const curvature = new Float64Array(size * size);
    for (let k = 0; k < size; k++) curvature[k * size + k] = this.precisionOf(k);
    this.intervals.forEach((interval, at) => {
      const [x, gradient, { weight }] = [this.predictors[at], this.gradients[at], interval];
      const [scale, eta] = this.linksOf(estimate, x);
      const { s, e, ss, se, ee } = derivativesAt(interval, scale, eta);
      for (let k = 0; k < size; k++) {
        const isScale = k < scaleCount;
        total[k] += weight * (gradient[k] = x[k] * (isScale ? scale * s : e));
        const withScale = weight * x[k] * scale * (isScale ? scale * ss : se);
        const withEta = weight * x[k] * ee;
        for (let l = 0; l <= k; l++)
          curvature[k * size + l] += x[l] * (l < scaleCount ? withScale : withEta);
      }
    });
    this.factor = cholesky(curvature, size);
    return total;
  }

  /** Replaces `vector` by H⁻¹ vector. */
  private solved(vector: Float64Array): Float64Array {
    const { length } = vector;
    return solveUpper(this.factor, length, solveLower(this.factor, length, vector));
  }
}
