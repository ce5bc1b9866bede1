import type { Lineage } from "../common/lineage.js";
import { createFeatureTable, type FeatureRow, type FeatureTable } from "../model/feature-table.js";
import type { Feature } from "../model/feature.js";
import type { PartitionHyperpriors } from "../model/hyperprior.js";
import type { AssignedSample, Assignments, Sample } from "../model/sample.js";
import type { Transforms } from "../schema/transforms.js";
import type { Fidelity } from "./fidelity.js";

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

/** One step of a sample's inference. */
export interface TraceEntry {
  /** From 0 to 1. */
  progress?: number;
  scores?: { score?: number; assignedObjectCount?: number; totalObjectCount?: number };
}

/** Rows and their samples, stored or in memory. It never changes, whatever befalls the store. */
export interface Dataset extends IngestedRows {
  /** The first five are absent from a dataset that is held in memory alone. */
  readonly name?: string;
  readonly folder?: string;
  /** The name as a word of a shell command. */
  readonly commandName?: string;
  /** Read afresh at each call, as a running sample's log grows. */
  sampleLog?(sampleNumber: number): TraceEntry[];
  /** Undefined unless it was stored for exactly these rows and samples. */
  storedFidelity?(): Fidelity | undefined;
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

/** The rows at these positions, in that order. */
export function tableAt(rows: IngestedRows, positions: Int32Array): FeatureTable {
  const whole = rows.table();
  const part = createFeatureTable(rows.features, positions.length);
  const copy = (from: ArrayLike<number>, to: { [row: number]: number }): void =>
    positions.forEach((position, row) => (to[row] = from[position]));
  part.columns.forEach((column, featureId) => copy(whole.columns[featureId], column));
  copy(whole.rowIds, part.rowIds);
  if (whole.weights) copy(whole.weights, (part.weights = new Float64Array(positions.length)));
  return part;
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

/** The counts are null for a dataset that cannot be read. */
export interface DatasetListing {
  name: string;
  rows: number | null;
  /** Those that are modelled. */
  columns: number | null;
  /** Those that are finished. */
  samples: number | null;
  edits: number | null;
  /** In ISO 8601. */
  written: string;
}
