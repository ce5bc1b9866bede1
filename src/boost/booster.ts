import type { FeatureCell } from "../schema/codec.js";
import type { BoosterInputs } from "./inputs.js";
import type { Residuals } from "./residuals.js";
import type { Stack } from "./stack.js";

/**
 * One column's distribution given the rest of its row, as plain data. It has a part for the values
 * that have probabilities of their own, a part for its numbers, or both.
 */
export interface Booster {
  inputs: BoosterInputs;
  /** With a stored row's id, these give the fold whose trees have not seen it. */
  foldCount: number;
  seed: number;
  classes?: ClassPart;
  numbers?: NumberPart;
}

interface Part {
  stack: Stack;
  /** The trees' share of the blend; the mixture has the rest. */
  weight: number;
  /** The variance of the trees' predictions over the fitted rows. */
  variance: number;
}

export interface ClassPart extends Part {
  /** What marks each class in a row. If the trees have one class more, it holds all other values. */
  cells: FeatureCell[];
}

export interface NumberPart extends Part {
  featureId: number;
  residuals: Residuals;
  /** The trees' share of the mean, which is chosen for squared error. */
  meanWeight: number;
  /** Multiplies the log odds of the blend's cdf, so that its intervals cover as they say. */
  sharpening: number;
}

/** A fit's boosters. */
export interface Boosters {
  /** Set where there were boosters, but the rows or samples have changed. There are then none. */
  readonly isStale?: boolean;
  /** By position among the modelled columns: those that were tried, whether or not trees helped. */
  readonly trials: ReadonlyMap<number, BoosterTrial>;
}

export interface BoosterTrial {
  seed: number;
  /** What it was allowed. */
  work: number;
  /** Absent for a column that stays with the mixture. A stored one is read when first asked for. */
  booster?: () => Booster;
}

/** A fit that may have boosters. */
export interface Boosted {
  readonly boosters?: Boosters;
}

/** Rises when boosters are laid out or read otherwise. A store's of another version count as stale. */
export const BOOSTER_VERSION = 1;

export const STALE_BOOSTERS: Boosters = { isStale: true, trials: new Map() };
