import type { WarpShape } from "../../warp.js";
import { noMoments } from "./moments.js";

/** Prior and statistics are of the warped values; without a warp, in the feature's own units. */
export interface RealComponent {
  model: "nich";
  featureId: number;
  warp?: WarpShape;
  mu: number;
  kappa: number;
  sigmasq: number;
  nu: number;
  /** By group: the number of observed cells, their mean, and Σ (x − mean)². */
  counts: Float64Array;
  means: Float64Array;
  scatters: Float64Array;
}

export type RealPrior = Pick<RealComponent, "mu" | "kappa" | "sigmasq" | "nu">;

/** A real without statistics. */
export function emptyReal(featureId: number, { mu, kappa, sigmasq, nu }: RealPrior): RealComponent {
  return { model: "nich", featureId, mu, kappa, sigmasq, nu, ...noMoments() };
}
