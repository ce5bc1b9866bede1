import type { Feature } from "../feature.js";
import type { Random } from "../random.js";
import type { Component } from "../sample.js";

/** The statistics of reals by group: the rows counted, their means, and Σ (x − mean)(x − mean)ᵀ. */
export interface Moments {
  counts: Float64Array;
  means: Float64Array;
  scatters: Float64Array;
}

/** Cells by feature id, then by row. */
export interface Cells {
  /** bb, dd, dpd: −1 where unobserved. */
  codes: Int32Array[];
  /** gp, and nich once warped: NaN where unobserved. */
  values: Float64Array[];
  /** For a real with gaps: what stands in for them while it is in a block. */
  latents: (Float64Array | undefined)[];
  /** At [code × groups + group]. */
  countLevels(featureId: number, levelCount: number, grouping: Grouping): Uint32Array;
  /** Of the rows that have one of these reals observed, and latent values in any gaps. */
  sumMoments(featureIds: number[], grouping: Grouping): Moments;
}

/** Some rows, and the group that each is in. */
export interface Grouping {
  rows: Int32Array;
  /** By row, not by position in `rows`. */
  groupIds: Int32Array;
  groupCount: number;
}

export type Hyperpriors = NonNullable<Feature["hyperpriors"]>;

/** What inference needs of a feature model. No method changes its arguments. */
export interface ComponentModel<Own extends Component> {
  /** The same prior, with the statistics of these rows. */
  tally(component: Own, cells: Cells, grouping: Grouping): Own;
  /** The statistics of both, which share a prior. `second` may have more groups. */
  combine(first: Own, second: Own): Own;
  /** The statistics of these groups, in this order. */
  selectGroups(component: Own, groups: ArrayLike<number>): Own;
  /** log p(the cells tallied | their groups), with each group's parameters integrated out. */
  logMarginal(component: Own): number;
  /** A Markov move on the prior's parameters that keeps their posterior. */
  moveHyperparameters(component: Own, hyperpriors: Hyperpriors, random: Random): Own;
}

/** The entries of these groups, from an array that holds `width` numbers for each. */
export function pickGroups(
  byGroup: Float64Array,
  groups: ArrayLike<number>,
  width = 1,
): Float64Array {
  const picked = new Float64Array(groups.length * width);
  for (let to = 0; to < groups.length; to++) {
    for (let k = 0; k < width; k++) picked[to * width + k] = byGroup[groups[to] * width + k];
  }
  return picked;
}

/** The sum, entry by entry, of two arrays of which the first may be shorter. */
export function addGroups(first: Float64Array, second: Float64Array): Float64Array {
  return second.map((value, index) => value + (first[index] ?? 0));
}
