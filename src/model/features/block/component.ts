import type { WarpShape } from "../../warp.js";

/**
 * d reals that are jointly Gaussian within a group once warped, under a normal-inverse-Wishart
 * prior: Σ ~ IW(nu + d − 1, nu × sigma) and mean ~ N(mu, Σ / kappa). Written so, any subset of
 * the members has the same prior with rows and columns struck out, and one member alone is a nich.
 *
 * A row counts when it has any member observed; `Assignments.latents` fills in the others.
 */
export interface BlockComponent {
  model: "niw";
  /** Ascending. */
  featureIds: number[];
  /** By member. Each maps its feature's support onto the whole line. */
  warps: WarpShape[];
  mu: Float64Array;
  kappa: number;
  /** d × d. */
  sigma: Float64Array;
  nu: number;
  /** By group: rows counted, their mean (d each), and Σ (x − mean)(x − mean)ᵀ (d × d each). */
  counts: Float64Array;
  means: Float64Array;
  scatters: Float64Array;
}
