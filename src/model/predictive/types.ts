import type { FeatureRow, FeatureTable } from "../feature-table.js";
import type { Feature } from "../feature.js";
import type { Random } from "../random.js";
import type { Sample } from "../sample.js";
import type { Condition } from "./evidence.js";

/** The posterior predictive of a list of samples. Its tables are built as questions need them. */
export interface Ensemble {
  readonly features: readonly Feature[];
  readonly samples: readonly Sample[];
  /** Those samples alone, sharing what has been built. */
  select(sampleIndices: readonly number[]): Ensemble;
  /** The position in `samples[sample].kinds` of the kind that holds a feature. */
  kindOf(sample: number, featureId: number): number;
  given(condition?: Condition): Conditional;
  /** `given({ values })` for each row in turn, scored many rows at a time. */
  givenEach(rows: FeatureTable): Iterable<Conditional>;
}

/**
 * The distribution of a row, given a condition. Samples are weighted by the probability that they
 * give the condition, so the chain rule holds. When the condition is impossible, `logEvidence` is
 * −∞ and every method throws a LoomError.
 */
export interface Conditional {
  readonly features: readonly Feature[];
  /** The log probability (or density) of the condition. */
  readonly logEvidence: number;
  /** By sample; they sum to 1. */
  readonly sampleWeights: Float64Array;
  /** Knowing more. */
  given(more: Condition): Conditional;
  /** The same condition in one sample alone. */
  inSample(sample: number): Conditional;
  /** Of values and events. A value that the condition fixes already counts as certain. */
  logProbability(outcome: Condition): number;
  /** Of the observed cells of each row. */
  logProbabilities(rows: FeatureTable, options?: ScoreOptions): Float64Array;
  /** Makes independent joint draws of the features. A value fixed by the condition is repeated. */
  draws(featureIds: readonly number[], random: Random, count: number): Iterable<Draws>;
  /** Of one feature that the condition does not fix. An event on that feature truncates it. */
  distribution(featureId: number): Distribution;
  /** That the row is in each group of a kind. The last entry is for a new, empty group. */
  groupProbabilities(sample: number, kind: number): Float64Array;
}

export interface ScoreOptions {
  /** Scores these features alone. */
  featureIds?: readonly number[];
  /** Divides each density by its peak in the group. The log is not divided by anything. */
  scaled?: boolean;
}

/** A batch of draws. It lasts only until the ensemble is next used, even for the next batch. */
export interface Draws {
  rowCount: number;
  column(featureId: number): Float64Array;
}

/** The distribution of one feature. Codes are ordered as numbers, with `UNSEEN_LEVEL` last. */
export interface Distribution {
  /** bb, dd and dpd: by code. A dpd has one more entry, for all unseen levels. */
  readonly probabilities?: Float64Array;
  /** Set for counts, so that nothing searches between whole numbers. */
  readonly isWhole?: boolean;
  /** The log probability of a code or a count, or the log density of a real. */
  logDensity(value: number): number;
  /** P(x ≤ value). */
  cdf(value: number): number;
  /** The least value whose cdf reaches `probability`. */
  quantile(probability: number): number;
  mode(): number;
  /** How far the samples' distributions disagree in total variation, from 0 to 1, where that comes cheaply. */
  dissentOfSamples?(sampleCount: number): number | undefined;
  /**
   * A real's tails can be too heavy to have moments, so its mean and variance are taken after
   * moving the outermost values in to a fence on each side; docs/numerics.md says where.
   */
  mean(): number;
  variance(): number;
}

/** A figure in nats. The standard error is 0 where it was summed exactly. */
export interface Estimate {
  value: number;
  standardError: number;
}

export interface EntropyOptions {
  random: Random;
  /** Draws for what cannot be enumerated; all the sets of one call share them. Default 1000. */
  drawCount?: number;
  /** Makes every entropy conditional on these features, averaged over their values. */
  givenFeatureIds?: readonly number[];
  /**
   * Sets to NaN the features of a row that would not be seen, such as an absent optional value.
   * A set that has such a feature must have the one that hides it too.
   */
  conceal?: (row: FeatureRow) => void;
}

/** The mutual information of two sets of features, and the entropies that it is made of. */
export interface Information extends Estimate {
  first: Estimate;
  second: Estimate;
  joint: Estimate;
}

/** The rows that the samples were fitted to. A `row` is a position in the table. */
export interface StoredRows {
  /**
   * The row's other cells, from the groups that it is in, with samples weighted equally. Members
   * of a block are also conditioned on the row's observed cells, except those `ignored`.
   */
  inGroups(row: number, ignored?: readonly number[]): Conditional;
  /**
   * For a bb, dd or dpd: gives each sample's probabilities by code, as `inGroups` would but far
   * faster. They last until the next call.
   */
  levelsInGroups(featureId: number): (row: number) => Float64Array[];
  /** For a nich: what `inGroups(row, [featureId])` gives it. Quicker, the more so along a row. */
  realInGroups(row: number, featureId: number): Distribution;
  /**
   * Given the row's cells except those `ignored`, in the ensemble that has not seen the row: one
   * copy of it is taken out of the statistics of its groups.
   */
  heldOut(row: number, ignored: readonly number[]): Conditional;
  /**
   * At [position in `rows` × sets + set], what `heldOut(row, set)` gives the stored values of the
   * set, as a log probability; NaN where none of them is observed. Much faster than one by one.
   */
  heldOutLogProbabilities(
    featureSets: readonly (readonly number[])[],
    rows?: ArrayLike<number>,
  ): Float64Array;
}
