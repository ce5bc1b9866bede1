import type { Lineage } from "../common/lineage.js";
import type { FeatureRow, FeatureTable } from "../model/feature-table.js";
import type { Feature } from "../model/feature.js";
import type { PartitionHyperpriors } from "../model/hyperprior.js";
import type { AssignedSample, Assignments, Sample } from "../model/sample.js";
import type { Transforms } from "../schema/transforms.js";

/** A table as the user gave it and as the model sees it. Rows are read when first asked for. */
export interface IngestedRows {
  readonly transforms: Transforms;
  readonly features: Feature[];
  readonly rowCount: number;
  lineage(): Lineage;
  table(): FeatureTable;
  /** The user's id of each row, by position. Without an id column, rows are numbered from 0. */
  ids(): readonly string[];
  /** A pass over the user's cells, in the order of `transforms.columns`, that keeps none. */
  cellRows(): Iterable<readonly string[]>;
  /** What a diff's `tares` refer to. */
  tares(): FeatureRow[];
}

/** What is to be learned. */
export interface Problem {
  features: Feature[];
  table: FeatureTable;
  hyperpriors?: PartitionHyperpriors;
}

/** Rows and their samples, stored or in memory. It never changes, whatever befalls the store. */
export interface Dataset extends IngestedRows {
  /** Both are absent from a dataset that is held in memory alone. */
  readonly name?: string;
  readonly folder?: string;
  readonly samples: Sample[];
  /** The K of each sample's folder, sample.K. */
  readonly sampleNumbers: number[];
  /** Of `samples[index]`. */
  assignments(index: number): Assignments;
}

/** What the sampler is to learn: all the rows, or a table of some of them. */
export function problemOf(rows: IngestedRows, table = rows.table()): Problem {
  return { features: rows.features, table, hyperpriors: rows.transforms.hyperpriors };
}

export function datasetOf(
  rows: IngestedRows,
  samples: readonly AssignedSample[],
  sampleNumbers = samples.map((_, index) => index),
): Dataset {
  return {
    ...rows,
    samples: samples.map(({ sample }) => sample),
    sampleNumbers,
    assignments: (index) => samples[index].assignments,
  };
}
