/**
 * A row by feature id: 0 or 1 for a bb, a code for a dd or dpd, a number for a gp or nich. NaN,
 * null and absent entries are unobserved.
 */
export type FeatureValues = ArrayLike<number | null | undefined>;

export interface SampleQuery {
  featureIds: readonly number[];
  given?: FeatureValues;
  /** Default 1. */
  count?: number;
}

export interface EntropyQuery {
  /** Sets of feature ids. */
  rowSets: readonly (readonly number[])[];
  columnSets: readonly (readonly number[])[];
  given?: FeatureValues;
  /** For the sets that cannot be enumerated. Default 1000. */
  drawCount?: number;
}

export interface EntropyResult {
  mean: number;
  /** The squared standard error; 0 where the entropy is exact. */
  variance: number;
}

export interface ScoreDerivativeQuery {
  update: FeatureValues;
  /** By default all the stored rows. */
  rows?: readonly FeatureValues[];
  limit?: number;
}

export interface ScoreChange {
  /** A position in `rows`, or a stored row's internal id. */
  id: number;
  change: number;
}
