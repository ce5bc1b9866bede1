import type { Hyperprior } from "./hyperprior.js";

/** In the order in which features are stored. */
export const FEATURE_MODELS = ["bb", "dd", "dpd", "gp", "nich"] as const;
export type FeatureModel = (typeof FEATURE_MODELS)[number];

/**
 * bb: alpha (true), beta (false). dd: alpha, the same for each level. dpd: alpha, gamma.
 * gp: alpha, invBeta. nich: mu, kappa, sigmasq, nu, in the feature's own units.
 */
export type ParameterName =
  "alpha" | "beta" | "gamma" | "invBeta" | "mu" | "kappa" | "sigmasq" | "nu";

/** What the model sees of a column. */
export interface Feature {
  /** Unique in a dataset, and stable through edits. */
  name: string;
  model: FeatureModel;
  /** dd and dpd: the codes are 0 to levelCount − 1. Edits only ever add codes. */
  levelCount?: number;
  /** nich: the least and greatest value that can be recorded, both included. */
  lower?: number;
  upper?: number;
  /** nich: a recorded value stands for the interval of this width around it. */
  step?: number;
  /** Replaces the data-scaled default for the parameters named. Such a real is never warped. */
  hyperpriors?: Partial<Record<ParameterName, Hyperprior>>;
  /** nich: fixes the warp, which is otherwise learned. "log" needs a lower bound. */
  warp?: "none" | "log";
  /** nich: features with one label form one block; false keeps it alone; otherwise learned. */
  block?: string | false;
}

/** The code, in a dpd cell, of every level that the model has not seen. */
export const UNSEEN_LEVEL = 0xffffffff;

export function isDiscrete(feature: Feature): boolean {
  return feature.model === "bb" || feature.model === "dd" || feature.model === "dpd";
}

/** The number of known codes of a discrete feature. A bb has 0 for false and 1 for true. */
export function levelCountOf(feature: Feature): number {
  return feature.model === "bb" ? 2 : (feature.levelCount ?? 0);
}

/** The interval on which a real's density lives: its bounds, widened by half a step. */
export function supportOf({ lower = -Infinity, upper = Infinity, step = 0 }: Feature): Interval {
  return { low: lower - step / 2, high: upper + step / 2 };
}

export interface Interval {
  low: number;
  high: number;
}
