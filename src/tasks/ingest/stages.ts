// The stages before inference, as the library offers them: the dataset's name comes first, and
// nothing of the store's inner formats comes back.
import { refuseUnknown } from "../../common/options.js";
import type { TableInput } from "../../table/table.js";
import { ingest as ingestStage, type IngestTaskOptions } from "./ingest.js";
import { TABLE_OPTIONS } from "./load-rows.js";
import { transform as transformStage, type TransformTaskOptions } from "./transform.js";

export type TransformOptions = Omit<TransformTaskOptions, "name" | "rows" | "allowEmpty">;
export type IngestOptions = Omit<IngestTaskOptions, "name" | "allowEmpty">;

export interface StageResult {
  folder: string;
  rowCount: number;
  /** The dataset was already up to date. */
  skipped: boolean;
}

const OPTIONS = [...TABLE_OPTIONS, "store", "discardEdits"];

const resultOf = ({ folder, rowCount, skipped }: StageResult): StageResult => ({
  folder,
  rowCount,
  skipped,
});

/** Makes the dataset `name` from a table. Column types are guessed unless `schema` gives them. */
export async function transform(
  name: string,
  rows: TableInput,
  options: TransformOptions = {},
): Promise<StageResult> {
  refuseUnknown(options, OPTIONS);
  return resultOf(await transformStage({ ...options, name, rows }));
}

/**
 * Makes sure that a dataset's encoded rows are whole. With `rows` and a `schema` of feature models,
 * it makes the dataset as the original Loom does.
 */
export async function ingest(name: string, options: IngestOptions = {}): Promise<StageResult> {
  refuseUnknown(options, [...OPTIONS.filter((name) => name !== "idColumn"), "rows", "idField"]);
  return resultOf(await ingestStage({ ...options, name }));
}
