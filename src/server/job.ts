import type { Limits } from "./limits.js";

/** A request on its way to a worker thread. */
export interface Job {
  task:
    "list" | "question" | "protocol" | "plot" | "report" | "figure" | "view" | "model" | "progress";
  /** Which question, plot or view; for a list, the one dataset to keep, if any. */
  name: string;
  /** Of the dataset; for a list, the store. */
  folder: string;
  body: RequestBody;
  /** The Accept header. */
  accept: string;
  /** The seed of the protobuf protocol. */
  seed?: number;
  limits: Limits;
}

export interface RequestBody {
  /** The Content-Type header. */
  type: string;
  bytes: Uint8Array;
}

export interface ResponseContent {
  type: string;
  body: string | Uint8Array;
  /** Those that the body has no room for. */
  warnings?: string[];
}

/** Errors lose their class between threads, so a refusal travels as a value. */
export type JobOutcome = ResponseContent | { status: number; error: string };

export const TABLE_FORMATS = ["arrow", "parquet", "csv"] as const;
