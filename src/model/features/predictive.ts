import type { QueryMemory, Slot } from "../../kernels/query.js";
import type { FeatureRow } from "../feature-table.js";
import type { ScoringBatch } from "../predictive/batch.js";
import type { Known } from "../predictive/known.js";
import type { Terms } from "../predictive/mixtures/terms.js";
import type { Random } from "../random.js";

/** The values and events of a row; a feature model looks only at those of its own features. */
export type Facts = Pick<Known, "values" | "events">;

/** A row as the statistics hold it. */
export interface StoredCells {
  /** Dequantized, but not warped. */
  valueOf(featureId: number): number;
  /** The warped stand-in for an unobserved member of a block; NaN when there is none. */
  latentOf(featureId: number): number;
}

/** The posterior predictive of one component of a kind. Every feature model is one of these. */
export interface Predictive<Group extends GroupPredictive = GroupPredictive> {
  /** The index after the last group stands for an empty one. */
  group(index: number): Group;
  /** That group with a row put in (1) or taken out (−1); undefined if the row has no bearing. */
  changedGroup(index: number, cells: StoredCells, change: 1 | -1): Group | undefined;
  /** Where a row also bears on the groups that it is not in: those, once it is taken out. */
  otherGroups?(cells: StoredCells): (index: number) => Group;
  /** The fast way to get every group's `logProbability` of many rows' values. */
  scorer(groups: readonly Group[], memory: QueryMemory): Scorer;
  /** The fast way to draw from every group where nothing is known, if the model has one. */
  tableDrawer?(memory: QueryMemory): TableDrawer | undefined;
  /**
   * The fast way to add a feature's marginal in many groups, by their weights. `heldOut` is a row
   * of some other group, as for `otherGroups`. Gives false if it has left them to their laws.
   */
  addTermsOfGroups?(featureId: number, groups: WeightedGroups, terms: Terms): boolean;
  /** Of a discrete feature: a group's probabilities by code, which last until the next call. */
  probabilitiesIn?(group: number): Float64Array;
}

export interface WeightedGroups {
  groups: number[];
  weights: number[];
  facts: Facts;
  heldOut?: StoredCells;
}

/** One component in one group, by the plain formulas. */
export interface GroupPredictive {
  logProbability(facts: Facts): number;
  /** The distribution of the features that have no value. */
  given(facts: Facts): GroupLaw;
}

export interface GroupLaw {
  drawer(featureIds: readonly number[]): GroupDrawer;
  /** Adds the marginal of one feature to a mixture. */
  addTerms(featureId: number, weight: number, terms: Terms): void;
  /** Of two discrete features of one component: adds at [first's code × second's codes + second's code]. */
  addJoint?(firstId: number, secondId: number, weight: number, joint: Float64Array): void;
}

export type GroupDrawer = (random: Random, row: FeatureRow) => void;

/** Some rows of a batch of draws, as the kernels that draw take them. */
export interface DrawnRows {
  rows: Slot;
  count: number;
  streams: Slot;
  groups: Slot;
  /** By feature id; 0 for those that are not wanted. */
  columns: Slot[];
  /** For a `GroupDrawer` to use. */
  spare: { random: Random; row: FeatureRow };
}

/** Draws a component for many rows, each from its own group. Its kernels save two fifths of `simulate`. */
export type TableDrawer = (rows: DrawnRows) => void;

/** Adds to a matrix of scores with a line for each row, and an even number of groups in a line. */
export interface Scorer {
  /** `heldOut` gives, by row, a stored row to score with `otherGroups`. */
  (batch: ScoringBatch, scores: Slot, heldOut?: readonly (StoredCells | undefined)[]): void;
  /** For a component of several features. */
  pairs?: PairScorer;
}

/**
 * Scores many pairs of a component's features, with what each feature needs worked out once. It
 * saves a third of `relate` on a table of correlated reals.
 */
export interface PairScorer {
  /** Just after a feature alone has been scored: fills a column, and a second with log Jacobians. */
  keep(rowCount: number, columns: Slot, step: number): void;
  /** Adds to a column the density of the pair in the mixture of groups, times exp(logShare). */
  add(totals: Slot, rowCount: number, pair: KeptPair): void;
}

export interface KeptPair {
  featureIds: [number, number];
  kept: [Slot, Slot];
  step: number;
  /** By group. */
  weights: Slot;
  logShare: number;
}
