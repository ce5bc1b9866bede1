import type { WarpShape } from "./warp.js";

export interface PitmanYor {
  alpha: number;
  discount: number;
}

/**
 * One posterior draw, as plain data that can cross to a worker thread. Every array "by group"
 * covers the kind's non-empty groups, largest first.
 */
export interface Sample {
  /** The prior on the partition of features into kinds. */
  topology: PitmanYor;
  kinds: Kind[];
}

export interface Kind {
  /** The prior on the partition of rows into groups. */
  clustering: PitmanYor;
  /** By group. Counts rows with unobserved cells too. */
  groupSizes: Float64Array;
  /** Independent within a group. Ordered by their first feature. */
  components: Component[];
}

/** A feature, or a block of them: its prior, and its sufficient statistics in each group. */
export type Component = DiscreteComponent | CountComponent | RealComponent | BlockComponent;

/** bb, dd and dpd: a level's predictive is proportional to its alpha plus its count. */
export interface DiscreteComponent {
  model: "bb" | "dd" | "dpd";
  featureId: number;
  /** By code. bb: [beta, alpha]. dpd: alpha × betas. */
  alphas: Float64Array;
  /** dpd: alpha × (1 − Σ betas), the mass of all unseen levels. Otherwise 0. */
  unseenAlpha: number;
  /** dpd: the concentration of the shared measure. Otherwise 0. */
  gamma: number;
  /** At [code × groups + group]. */
  counts: Uint32Array;
}

export interface CountComponent {
  model: "gp";
  featureId: number;
  alpha: number;
  invBeta: number;
  /** By group: the number of observed cells, Σ x, and Σ log x!. */
  counts: Float64Array;
  sums: Float64Array;
  logProducts: Float64Array;
}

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

/**
 * Where a sample put the table's rows. Arrays go by entry. Entry i is row i of the table; with
 * weights, each row's second and later copies follow the last row, in row order.
 */
export interface Assignments {
  /** By kind, then by entry. */
  groupIds: Int32Array[];
  /**
   * With weights: how many times this sample counts each row. A row counted 0 times still has its
   * entry, holding its most probable groups, but is in no statistic.
   */
  copies?: Int32Array;
  /**
   * By feature id, for block members with gaps: by entry, the warped value that stands in for an
   * unobserved cell in the statistics, and NaN elsewhere.
   */
  latents: Map<number, Float64Array>;
}

export interface AssignedSample {
  sample: Sample;
  assignments: Assignments;
}

export function featureIdsOf(component: Component): number[] {
  return component.model === "niw" ? component.featureIds : [component.featureId];
}
