import type { Hyperprior } from "./hyperprior.js";

/** The values that a feature takes. Code outside the feature models asks for this, never for the model. */
export type Domain = "boolean" | "levels" | "unbounded levels" | "count" | "real";

/** The models that a feature can have, in the order in which features are stored. */
const DOMAINS = {
  bb: "boolean",
  dd: "levels",
  dpd: "unbounded levels",
  gp: "count",
  nich: "real",
} as const satisfies Record<string, Domain>;

export type FeatureTag = keyof typeof DOMAINS;
export const FEATURE_TAGS = Object.keys(DOMAINS) as FeatureTag[];

type Tagged = { model: FeatureTag };

export const domainOf = ({ model }: Tagged): Domain => DOMAINS[model];
export const isReal = (feature: Tagged): boolean => domainOf(feature) === "real";
export const isCount = (feature: Tagged): boolean => domainOf(feature) === "count";
export const isBoolean = (feature: Tagged): boolean => domainOf(feature) === "boolean";
/** It also gives a probability to levels that it has not seen. */
export const isUnbounded = (feature: Tagged): boolean => domainOf(feature) === "unbounded levels";
export const isDiscrete = (feature: Tagged): boolean => !isReal(feature) && !isCount(feature);
export const hasLevels = (feature: Tagged): boolean => isDiscrete(feature) && !isBoolean(feature);

/** The usual model of such values. */
export const modelFor = (domain: Domain): FeatureTag =>
  FEATURE_TAGS.find((tag) => DOMAINS[tag] === domain) as FeatureTag;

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
  model: FeatureTag;
  /** dd and dpd: the codes are 0 to levelCount − 1. Edits only ever add codes. */
  levelCount?: number;
  /** nich: the least and greatest value that can be recorded, both included. */
  lower?: number;
  upper?: number;
  /** nich: a recorded value stands for the interval of this width around it. */
  step?: number;
  /** dd: an ordinal's codes, from the lowest level to the highest. */
  order?: number[];
  /** gp: no sample may bin it, even where its groups are not Poisson. */
  isPoisson?: boolean;
  /** nich: the names of two features, where it is one of them less the other. */
  differenceOf?: string[];
  /** Replaces the data-scaled default for the parameters named. Such a real is never warped. */
  hyperpriors?: Partial<Record<ParameterName, Hyperprior>>;
  /** nich: fixes the warp, which is otherwise learned. "log" needs a lower bound. */
  warp?: "none" | "log";
  /** nich: features with one label form one block; false keeps it alone; otherwise learned. */
  block?: string | false;
}

/** The code, in a dpd cell, of every level that the model has not seen. */
export const UNSEEN_LEVEL = 0xffffffff;

/** The number of known codes of a discrete feature. A bb has 0 for false and 1 for true. */
export function levelCountOf(feature: Feature): number {
  return isBoolean(feature) ? 2 : (feature.levelCount ?? 0);
}

/** The interval on which a real's density lives: its bounds, widened by half a step. */
export function supportOf({ lower = -Infinity, upper = Infinity, step = 0 }: Feature): Interval {
  return { low: lower - step / 2, high: upper + step / 2 };
}

export interface Interval {
  low: number;
  high: number;
}
