// The messages of proto/loom.proto as plain data. Decoding gives every list, empty or not.
import type { ComponentTag, MODELS } from "../model/features/registry.js";

export const Sparsity = { NONE: 0, SPARSE: 1, DENSE: 2, ALL: 3 } as const;

export interface Observed {
  sparsity: number;
  dense: boolean[];
  sparse: number[];
}

export interface ProductValue {
  observed: Observed;
  booleans: boolean[];
  counts: number[];
  reals: number[];
}

export interface Diff {
  pos: ProductValue;
  neg: ProductValue;
  tares: number[];
}

export interface Row {
  id: number;
  diff: Diff;
  weight?: number;
}

export interface Assignment {
  rowid: number;
  groupids: number[];
  copies?: number;
  copyGroupids?: number[];
  latentFeatureids?: number[];
  latents?: number[];
}

export interface PitmanYorMessage {
  alpha: number;
  d: number;
}

type StoredAs<Part extends "shared" | "stats"> = {
  [Tag in ComponentTag]: ReturnType<(typeof MODELS)[Tag]["stored"][Part]>;
};

/** Each feature model's prior, and its sufficient statistics in one group. */
export type Shared = StoredAs<"shared">;
export type Stats = StoredAs<"stats">;

type Lists<Items> = { [Model in keyof Items]: Items[Model][] };

export interface KindMessage {
  productModel: { clustering: PitmanYorMessage } & Lists<Shared>;
  featureids: number[];
}

export interface CrossCat {
  kinds: KindMessage[];
  topology?: PitmanYorMessage;
  extendedTopology?: PitmanYorMessage;
}

export type Group = { count: number } & Lists<Stats>;

export interface Config {
  seed: number;
  schedule: {
    extraPasses: number;
    smallDataSize: number;
    bigDataSize: number;
    maxRejectIters: number;
    checkpointPeriodSec: number;
  };
  kernels: {
    cat: { emptyGroupCount: number; rowQueueCapacity: number; parserThreads: number };
    hyper: { run: boolean; parallel: boolean };
    kind: {
      iterations: number;
      emptyKindCount: number;
      rowQueueCapacity: number;
      parserThreads: number;
      scoreParallel: boolean;
    };
  };
  posteriorEnum: { sampleCount: number; sampleSkip: number };
  generate: { rowCount: number; density: number; sampleSkip: number };
  targetMemBytes: number;
  query?: { parallel: boolean };
  run?: string;
}

export interface Checkpoint {
  run: string;
  chain: Uint8Array;
}

export interface LogMessage {
  timestampUsec: number;
  rusage: { maxResidentSizeKb: number; userTimeSec: number; sysTimeSec: number };
  args: {
    iter?: number;
    summary?: {
      modelHypers: PitmanYorMessage;
      kindHypers: PitmanYorMessage[];
      featureCounts: number[];
      categoryCounts: number[];
    };
    scores?: { score?: number; totalObjectCount?: number; assignedObjectCount?: number };
    kernelStatus?: Partial<Record<"cat" | "hyper" | "kind", { totalTime?: number }>>;
    progress?: number;
    finished?: boolean;
  };
}

export interface Request {
  id: string;
  sample?: { data: Diff; toSample: Observed; sampleCount: number };
  score?: { data: Diff };
  entropy?: { rowSets: Observed[]; colSets: Observed[]; conditional: Diff; sampleCount: number };
  scoreDerivative?: { scoreData: Diff[]; updateData: Diff; rowLimit: number };
}

export interface Response {
  id: string;
  error: string[];
  sample?: { samples: Diff[] };
  score?: { score: number };
  entropy?: { means: number[]; variances: number[] };
  scoreDerivative?: { ids: number[]; scoreDiffs: number[] };
}

/** The messages that fill a file or a stream, by name. */
export interface Messages {
  ProductValue: ProductValue;
  Row: Row;
  Assignment: Assignment;
  CrossCat: CrossCat;
  Group: Group;
  Config: Config;
  Checkpoint: Checkpoint;
  LogMessage: LogMessage;
  Request: Request;
  Response: Response;
}

export const MESSAGE_NAMES = [
  "ProductValue",
  "Row",
  "Assignment",
  "CrossCat",
  "Group",
  "Config",
  "Checkpoint",
  "LogMessage",
  "Request",
  "Response",
] as const satisfies (keyof Messages)[];
export type MessageName = (typeof MESSAGE_NAMES)[number];
