// All that the rest of loom knows of a feature model. Each folder here implements it.
import type { Kernel } from "../../kernels/assembly/sampler/layout.js";
import { SamplerHeap } from "../../kernels/sampler.js";
import type { Feature } from "../feature.js";
import type { Random } from "../random.js";
import type { WarpShape } from "../warp.js";
import type { Predictive } from "./predictive.js";
import type { StoredForm } from "./stored.js";
import type { Variable } from "./tree/component.js";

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
  /** Of a tree's variable and its parent, at [(parent's state × span + state) × groups + group]. */
  countPairs(
    featureId: number,
    span: number,
    parent: Variable | undefined,
    grouping: Grouping,
  ): Uint32Array;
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

/** A value x is standardised as (x − origin) / unit. */
export interface Units {
  origin: number;
  unit: number;
}

/** A feature's id after a change, if it is still there. */
export type NewId = (featureId: number) => number | undefined;

/** In about nanoseconds on a current x86-64 core. Only the proportions affect a fit. */
export interface Costs<Own> {
  /** One cell in one group, collapsed or with drawn parameters. */
  score(component: Own, drawn: boolean): number;
  /** Taking one cell out of a group, and putting one in. */
  update(component: Own): number;
  /** Writing or integrating one group's statistics. */
  group(component: Own): number;
  /** Drawing one group's parameters, as a multiple of `group`. */
  drawFactor: number;
  tally(component: Own, rowCount: number, groupCount: number): number;
  /** Moving its prior, where that is not a few times `group` for each group. */
  priorMove?(component: Own, rowCount: number, groupCount: number): number;
}

/** Where one component's numbers go in the kernels' memory. */
export interface KernelPlace {
  heap: SamplerHeap;
  /** The distance from one lane to the next. */
  capacity: number;
  /** Indices into the 4-byte and 8-byte views: its first lanes, and the kind's base lane. */
  narrow: number;
  wide: number;
  base: number;
  /** Addresses. A block's or a tree's cells are a list of its members'. */
  cells: number;
  prior: number;
  term: number;
}

/** How a component is handed to its kernel in kernels/assembly/sampler. */
export interface KernelForm<Own> {
  kernel: Kernel;
  /** `size` counts its levels or members. */
  needs(component: Own): {
    size: number;
    narrowLanes: number;
    wideLanes: number;
    priorBytes: number;
  };
  /** Its prior, and the statistics of its first `groupCount` groups. */
  writeStatistics(component: Own, place: KernelPlace, groupCount: number): void;
  /** Each group's parameters, drawn from their posterior. */
  writeDrawn(component: Own, place: KernelPlace, random: Random): void;
}

/** A model of one feature or of several. No method changes its arguments. */
export interface ComponentModel<Own> {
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
  predictive(component: Own, features: readonly Feature[], groupCount: number): Predictive;
  cost: Costs<Own>;
  kernel: KernelForm<Own>;
  stored: StoredForm<Own, unknown, unknown>;
  /** For a model of warped values. The lists go by member, and are empty when there is no warp. */
  warping?: {
    warpsOf(component: Own): WarpShape[];
    withWarps(component: Own, warps: WarpShape[]): Own;
  };
  /** For one that may do without a warp, and is then kept in the feature's own units. */
  ownUnits?: {
    unitsOf(component: Own): Units;
    standardize(component: Own, units: Units): Own;
    unstandardize(component: Own, units: Units): Own;
  };
  /** For a model of levels: the same, with any that its features have gained. Itself if there are none. */
  withLevels?(component: Own, features: readonly Feature[], keepsUnseenMass?: boolean): Own;
}

/** A model that a feature starts with. */
export interface FeatureModel<Own> extends ComponentModel<Own> {
  /** The hyperpriors for these values, in the units of `Cells`. Only a real has `units`. */
  scaleHyperpriors?(given: Hyperpriors, values: Float64Array, units?: Units): Hyperpriors;
  /** The prior to start from, without statistics. */
  firstPrior(feature: Feature, featureId: number, cells: Cells, hyperpriors: Hyperpriors): Own;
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
