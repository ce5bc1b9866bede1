// The public API. Whatever is exported here is promised for good.
export { fit, type FitOptions } from "./tasks/fit.js";
export { emptyModel, load, type Model, query } from "./tasks/model.js";
export type { ExportOptions } from "./runner/model-file/write.js";
export { examplePath } from "./tasks/examples.js";
export { LoomError } from "./common/errors.js";

export { guessSchema } from "./tasks/schema.js";
export type { GuessSchemaOptions } from "./tasks/guess.js";
export {
  ingest,
  type IngestOptions,
  transform,
  type TransformOptions,
} from "./tasks/ingest/stages.js";
export { infer, inferOne } from "./tasks/infer/infer.js";
export type { InferOptions, InferResult, RunConfig } from "./tasks/infer/options.js";
export { boost, type BoostResult } from "./tasks/boost.js";
export type { BoostOptions } from "./tasks/boost-in-memory.js";
export { edit, type StoredEditOptions } from "./tasks/edit/edit.js";
export type { Edit } from "./dataset/edit/edits.js";
export type { EditOptions } from "./dataset/edit/inputs.js";
export { stream } from "./tasks/stream/stream.js";
export type { StreamedRow, StreamOptions, StreamResult } from "./tasks/stream/options.js";
export { consensus, type ConsensusResult } from "./tasks/consensus.js";
export { merge } from "./tasks/merge.js";
export { list } from "./tasks/list.js";
export { split, type SplitOptions, type SplitResult } from "./tasks/split.js";
export { crossvalidate, type CrossvalidateOptions } from "./tasks/crossvalidate/crossvalidate.js";
export type { CrossvalidateResult } from "./tasks/crossvalidate/scoreboard.js";

export type { Progress } from "./common/progress.js";
export type { Conditions } from "./preql/conditions.js";
export type { QuestionOptions } from "./preql/methods.js";
export type { Prediction } from "./preql/model.js";
export type { Audit } from "./preql/audit/types.js";
export type { Summary } from "./preql/summary/types.js";
export type { CodebookColumn, CodebookContent } from "./schema/codebook/content.js";
export type { Value } from "./schema/codec.js";

export { queryServer, type QueryServerOptions } from "./tasks/query-server.js";
export type { QueryServer } from "./runner/query/server.js";
