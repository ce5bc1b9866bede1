import { LoomError } from "../common/errors.js";
import { refuseUnknown } from "../common/options.js";
import type { CodebookContent } from "../schema/codebook/content.js";
import { codebookOf } from "../schema/codebook/write.js";
import type { TableInput } from "../table/table.js";
import { FIT_OPTIONS, fitTable, type FitTableOptions } from "../tasks/fit-table.js";
import { type GuessSchemaOptions, guessTransforms } from "../tasks/guess.js";
import { TABLE_OPTIONS } from "../tasks/ingest/load-rows.js";
import type { Model } from "../tasks/model.js";
import { webModelOf } from "./load.js";

const STORE_OPTIONS = ["name", "store", "queue", "discardEdits", "output"];

function checkOptions(options: object, known: readonly string[]): void {
  const [stored] =
    Object.entries(options).find(([key, value]) => STORE_OPTIONS.includes(key) && value) ?? [];
  if (stored)
    throw new LoomError(`A browser has no store, so the option "${stored}" works only in Node.`);
  refuseUnknown(options, [...known, ...STORE_OPTIONS]);
}

export async function fit(rows: TableInput, options: FitTableOptions = {}): Promise<Model> {
  checkOptions(options, FIT_OPTIONS);
  return webModelOf(await fitTable(rows, options));
}

export async function guessSchema(
  rows: TableInput,
  options: GuessSchemaOptions = {},
): Promise<CodebookContent> {
  checkOptions(options, TABLE_OPTIONS);
  return codebookOf(await guessTransforms(rows, options));
}
