import { log } from "../common/log.js";
import type { TaskControl } from "../common/progress.js";
import { checkDeclaredRules } from "../rules/declared.js";
import { loadCodebook } from "../runner/read-codebook.js";
import type { CodebookContent } from "../schema/codebook/content.js";
import type { SchemaOptions } from "../schema/survey/specs.js";
import { surveyTable } from "../schema/survey/survey.js";
import type { Transforms } from "../schema/transforms.js";
import { openTable } from "../table/open.js";
import { pickReadOptions, type ReadOptions } from "../table/read-options.js";
import type { TableInput } from "../table/table.js";

export interface GuessSchemaOptions
  extends ReadOptions, Omit<SchemaOptions, "codebook">, TaskControl {
  /** What is already known: a schema's file, or a codebook. The columns it leaves out are guessed. */
  schema?: string | CodebookContent | Record<string, string>;
  /** A file to write: a codebook if its name ends in .yaml or .json, and otherwise schema.csv. */
  output?: string;
}

/** Reads the whole table, and logs what the user should know of it. `onOpen` may still refuse to go on. */
export async function guessTransforms(
  rows: TableInput,
  options: GuessSchemaOptions = {},
  onOpen?: () => void,
): Promise<Transforms> {
  const known = await loadCodebook(options.schema);
  const table = await openTable(rows, pickReadOptions(options));
  onOpen?.();
  const { transforms, warnings } = await surveyTable(table, {
    ...options,
    codebook: known && { ...known, others: "guess" },
  });
  checkDeclaredRules(known, transforms);
  for (const warning of [...table.notes, ...warnings]) log.warn(warning);
  return transforms;
}
