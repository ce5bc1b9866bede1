import { LoomError } from "../common/errors.js";
import type { DatasetListing } from "../dataset/dataset.js";
import type { PlotName } from "../plot/declarations.js";
import type { QuestionName } from "../preql/questions.js";
import type { ViewName } from "./answers/declarations.js";
import type { InferenceProgress } from "./answers/progress.js";

/** A request for plain data to show. */
export type DataRequest = { options: object } & (
  { task: "view"; name: ViewName } | { task: "figure"; name: PlotName }
);

/** A request for a file to save. A question's answer is its table, and `rows` is the user's file. */
export type FileRequest =
  | { task: "report" }
  | { task: "model"; options: { withRows: boolean } }
  | {
      task: "question";
      name: QuestionName;
      options: object;
      format: "csv" | "parquet";
      rows?: File;
    };

export interface Answered<Result> {
  result: Result;
  warnings: string[];
}

/** The backend cannot be reached for now, so the same request may yet succeed. */
export class UnreachableError extends LoomError {}

/** All that the explorer asks: of `loom serve` over HTTP, or of a worker in the app. */
export interface Backend {
  /** Whether its user has a terminal, in which to follow advice about commands. */
  readonly hasTerminal: boolean;
  datasets(): Promise<DatasetListing[]>;
  progress(dataset: string): Promise<InferenceProgress>;
  data(dataset: string, request: DataRequest): Promise<Answered<unknown>>;
  file(dataset: string, request: FileRequest): Promise<Answered<Blob>>;
}
