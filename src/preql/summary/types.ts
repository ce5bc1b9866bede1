import type { Fidelity } from "../../dataset/fidelity.js";
import type { Value } from "../../schema/codec.js";

/** What a column holds. Amounts of rows are weighted, where the table has weights. */
export interface ColumnSummary {
  name: string;
  type: string;
  /** The rest is absent from a column that is not modelled. */
  missing?: number;
  /** The number of different values, or of known words. */
  distinct?: number;
  /** The commonest levels, labels or words, each with its share of the filled cells. */
  commonest?: { value: Value; share: number }[];
  /** Of numbers and dates. A date's standard deviation is in days. */
  min?: Value;
  median?: Value;
  max?: Value;
  mean?: Value;
  standardDeviation?: number;
}

/** Columns that the samples put together. */
export interface KindSummary {
  columns: string[];
  /** Those of them that many samples put elsewhere. */
  doubtful: string[];
  /** The number of groups of rows, over the samples. */
  groups: { median: number; min: number; max: number };
}

/** Where a sample's score was heading when inference ended. It is unknown if the log is absent or short. */
export type Trend = "level" | "rising" | "falling" | "unknown";

export interface SampleSummary {
  sample: number;
  /** How many features and groups each of its kinds has. */
  kinds: { features: number; groups: number }[];
  /** The log joint probability of rows and partitions, from the inference log; null without one. */
  score: number | null;
  /** The part of the score that is the log prior probability of the partitions of the rows. */
  partitionScore: number;
  /** The mean log probability of a stored row that has been taken out of its groups. */
  logp: number;
  trend: Trend;
  /** Whether the trend is level; null where it is unknown. */
  converged: boolean | null;
}

export interface Agreement {
  /** The share of pairs of columns on whose dependence two samples agree, on average. */
  kinds: number;
  /** The mean `uncertainty` of a stored cell, predicted from the rest of its row. */
  uncertainty: number;
  /** The standard deviation of the samples' `logp`. It is large when some are stuck. */
  logpSpread: number;
  /** Whether the samples agree as well as a sound fit's do. */
  agree: boolean;
}

/** What `summary` returns. */
export interface Summary {
  name: string | null;
  rows: number;
  features: number;
  columns: ColumnSummary[];
  kinds: KindSummary[];
  samples: SampleSummary[];
  /** What the model gets wrong of the table. */
  fidelity: Fidelity;
  /** Null with one sample. */
  agreement: Agreement | null;
  /** What to do next, if anything. */
  advice: string[];
}
