import type { FeatureRow, FeatureTable } from "../feature-table.js";
import type { Feature } from "../feature.js";
import type { Random } from "../random.js";
import type { Condition } from "./evidence.js";

/**
 * All that a question may ask of a model: it conditions, and the result scores, draws and gives
 * marginals. The two optional members are capabilities, which a question declares that it needs.
 */
export interface FittedModel {
  readonly features: readonly Feature[];
  /** The model is an average of this many posterior samples. */
  readonly sampleCount: number;
  readonly structure?: Structure;
  readonly training?: TrainingRows;
  /** Those samples alone, sharing what has been built. */
  select(sampleIndices: readonly number[]): FittedModel;
  given(condition?: Condition): Conditional;
  /** `given({ values })` for each row in turn, scored many rows at a time. */
  givenEach(rows: FeatureTable): Iterable<Conditional>;
}

/** Features that a sample takes to depend on each other, and the groups of rows that they share. */
export interface KindOutline {
  featureCount: number;
  groupSizes: Float64Array;
}

/** How each sample parts the features into kinds, and each kind the rows into groups. */
export interface Structure {
  /** By sample. */
  readonly kinds: readonly (readonly KindOutline[])[];
  /** The position in `kinds[sample]` of the kind that holds a feature. */
  kindOf(sample: number, featureId: number): number;
  /** For each row, its probability of being in each group of a kind, and last in a new group. */
  memberships(rows: FeatureTable): Iterable<(sample: number, kind: number) => Float64Array>;
  /** The number of rows learned from × the change in each row's score once `update` joins a group. */
  scoreDerivatives(update: FeatureRow, rows: FeatureTable): Float64Array;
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
  /** A model may have a quicker way to many mutual informations than scoring each pair. */
  pairwise?(): Pairwise;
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
  readonly probabilities?: readonly number[];
  /** Set for counts, so that nothing searches between whole numbers. */
  readonly isWhole?: boolean;
  /** The log probability of a code or a count, or the log density of a real. */
  logDensity(value: number): number;
  /** P(x ≤ value). */
  cdf(value: number): number;
  /** The least value whose cdf reaches `probability`. */
  quantile(probability: number): number;
  mode(): number;
  /** `totalVariationAmong` the samples (NaN for one), where that is quicker than asking each. */
  disagreement?(): number | undefined;
  /**
   * A real's tails can be too heavy to have moments, so its mean and variance are taken after
   * moving the outermost values in to a fence on each side; docs/numerics.md says where.
   */
  mean(): number;
  /** Of a blend: its mean, with that of the mixture within it found in the caller's own way. */
  meanBy?(meanOf: (mixture: Distribution) => number): number;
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

/** Two positions in a list of sets of features. */
export type SetPair = readonly [number, number];

/** The mutual informations of many pairs, with the work that depends on one side done once. */
export interface Pairwise {
  /** Exactly, of two different discrete features. */
  ofLevels(a: number, b: number): Information;
  /** `ofDraws` should get no more than twice this many sets at once, to bound its memory. */
  readonly tileSize: number;
  /** As averages over draws. The two sets of a pair are disjoint. */
  ofDraws(draws: FeatureTable, sets: readonly number[][], pairs: readonly SetPair[]): PairAverages;
}

export interface PairAverages {
  /** By set: the log probability of its values in each draw. */
  readonly scores: Float64Array[];
  /** The mean of log p(a, b) / (p(a) p(b)). */
  information(pair: number): Estimate;
  /** The mean of −log p(a, b). */
  jointEntropy(pair: number): Estimate;
}

/** The rows that the model was fitted to. A `row` is a position in the table. */
export interface TrainingRows {
  /** By row: its group in a kind of the model's `structure`, or that of its first copy. */
  groupIds(sample: number, kind: number): Int32Array;
  /**
   * The row's other cells, from the groups that it is in, with samples weighted equally. Members
   * of a block are also conditioned on the row's observed cells, except those `ignored`.
   */
  asFitted(row: number, ignored?: readonly number[]): Conditional;
  /**
   * Given the row's cells except those `ignored`, in the ensemble that has not seen the row: one
   * copy of it is taken out of the statistics of its groups.
   */
  heldOut(row: number, ignored: readonly number[]): Conditional;
  /**
   * At [position in `rows` × sets + set], what `heldOut(row, set)` gives the stored values of the
   * set, as a log probability; NaN where none of them is observed. Much faster than one by one.
   * A table in place of `rows` holds new rows, which need no holding out.
   */
  heldOutLogProbabilities(
    featureSets: readonly (readonly number[])[],
    rows?: ArrayLike<number> | FeatureTable,
  ): Float64Array;
}
