import { refuseUnknown } from "../common/options.js";
import type { TableInput } from "../table/table.js";
import type { BoostStageOptions } from "./boost-in-memory.js";
import { FIT_OPTIONS, fitTable } from "./fit-table.js";
import type { InferOptions } from "./infer/options.js";
import type { TransformOptions } from "./ingest/stages.js";
import { type Model, modelOf, query } from "./model.js";
import { fitInStore } from "./run.js";

export interface FitOptions extends TransformOptions, InferOptions, BoostStageOptions {
  /** Keeps the dataset in the store under this name. Without it nothing is written. */
  name?: string;
}

/**
 * Learns a table: a file, a folder, a glob, or rows held in memory. Column types are guessed unless
 * `schema` gives them: `const model = await fit("penguins.csv")`.
 */
export async function fit(rows: TableInput, options: FitOptions = {}): Promise<Model> {
  refuseUnknown(options, [...FIT_OPTIONS, "name", "discardEdits"]);
  const { name, store } = options;
  if (name === undefined) return modelOf(await fitTable(rows, options), store);
  await fitInStore({ ...options, rows });
  return query(name, { store });
}
