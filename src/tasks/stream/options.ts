import { LoomError } from "../../common/errors.js";
import { refuseUnknown } from "../../common/options.js";
import { READ_OPTIONS, type ReadOptions } from "../../table/read-options.js";
import type { TableInput } from "../../table/table.js";

/** A table as `fit` takes it, or records that come one by one. */
export type StreamInput = TableInput | AsyncIterable<object>;

export interface StreamOptions extends Omit<ReadOptions, "inputFormat"> {
  /** The fitted dataset to learn on top of. It is not changed, unless `save` names it. */
  dataset?: string;
  /** The number of the dataset's sample to learn on top of. By default its first. */
  sample?: number;
  /** Learns on top of the dataset's consensus. */
  consensus?: boolean;
  /** Without a dataset: the columns' types, as a schema.csv or a codebook. */
  schema?: string | object;
  /** Without a dataset: holds this many rows back, and learns kinds and types from them. */
  warmUp?: number;
  /** When the stream ends, stores all the rows and what was learned as this dataset. */
  save?: string;
  /** "pbs" reads the store's Row messages. Any other format is detected. */
  inputFormat?: ReadOptions["inputFormat"] | "pbs";
  /** The same seed and rows give the same groups. By default 0. */
  seed?: number;
  /** The folder that holds datasets. By default $LOOM_STORE, else ./data. */
  store?: string;
  /** Ends the stream as the end of its input would. */
  signal?: AbortSignal;
  /** Called once, before the first row, with each kind's columns. */
  onKinds?: (kinds: string[][]) => void;
  /** Called for each row as soon as it is placed. The stream waits for a promise that it gives. */
  onRow?: (row: StreamedRow) => unknown;
}

export interface StreamedRow {
  id: string;
  /** By kind. */
  groups: number[];
}

export interface StreamResult {
  rowCount: number;
  /** Cells, and unreadable lines, that were reported and not learned from. */
  leftOut: number;
}

const OWN_OPTIONS = [
  "dataset",
  "sample",
  "consensus",
  "schema",
  "warmUp",
  "save",
  "seed",
  "store",
  "signal",
  "onKinds",
  "onRow",
] satisfies (keyof StreamOptions)[];

export function checkOptions(options: StreamOptions): void {
  refuseUnknown(options, [...OWN_OPTIONS, ...READ_OPTIONS]);
  const { dataset, sample, consensus, schema, warmUp, seed } = options;
  for (const [flag, value, least] of [
    ["--sample", sample, 0],
    ["--seed", seed, 0],
    ["--warm-up", warmUp, 1],
  ] as const) {
    if (value !== undefined && !(Number.isSafeInteger(value) && value >= least))
      throw new LoomError(`${flag} must be a whole number from ${least} up, not ${value}.`);
  }
  if ((dataset === undefined) === ((schema ?? warmUp) === undefined)) {
    throw new LoomError(
      "A stream learns on top of a fitted dataset, or else from nothing: name the dataset, or " +
        "give --schema or --warm-up, but not both.",
    );
  }
  if (dataset === undefined && (sample !== undefined || consensus))
    throw new LoomError("--sample and --consensus choose among a dataset's samples. Name it.");
  if (sample !== undefined && consensus)
    throw new LoomError("Give either --sample or --consensus.");
}
