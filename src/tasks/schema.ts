import { log } from "../common/log.js";
import { refuseUnknown } from "../common/options.js";
import type { TaskControl } from "../common/progress.js";
import { checkDeclaredRules } from "../rules/declared.js";
import { loadCodebook, writeCodebook } from "../runner/codebook-files.js";
import type { CodebookContent } from "../schema/codebook/content.js";
import { codebookOf } from "../schema/codebook/write.js";
import type { SchemaOptions } from "../schema/survey/specs.js";
import { surveyTable } from "../schema/survey/survey.js";
import type { Transforms } from "../schema/transforms.js";
import { checkOutput, guardingInputs, type NamedOutput } from "../store/ownership/named-files.js";
import { openTable } from "../table/disk/open.js";
import { pickReadOptions, type ReadOptions } from "../table/read-options.js";
import type { TableInput } from "../table/table.js";
import { TABLE_OPTIONS } from "./ingest/load-rows.js";

export interface GuessSchemaOptions
  extends ReadOptions, Omit<SchemaOptions, "codebook">, TaskControl {
  /** What is already known: a schema's file, or a codebook. The columns it leaves out are guessed. */
  schema?: string | CodebookContent | Record<string, string>;
  /** A file to write: a codebook if its name ends in .yaml or .json, and otherwise schema.csv. */
  output?: string;
}

/** A schema may take the place of the one that it extends. */
export function schemaOutput(path: string, schema: GuessSchemaOptions["schema"]): NamedOutput {
  return { path, completes: typeof schema === "string" ? schema : undefined };
}

/** Reads the whole table, and logs what the user should know of it. */
export async function guessTransforms(
  rows: TableInput,
  options: GuessSchemaOptions = {},
): Promise<Transforms> {
  const { schema, output } = options;
  const known = await loadCodebook(schema);
  const table = await openTable(rows, pickReadOptions(options));
  if (output !== undefined) checkOutput(schemaOutput(output, schema));
  const { transforms, warnings } = await surveyTable(table, {
    ...options,
    codebook: known && { ...known, others: "guess" },
  });
  checkDeclaredRules(known, transforms);
  for (const warning of [...table.notes, ...warnings]) log.warn(warning);
  return transforms;
}

/** Proposes a codebook for a table, to be edited and then given to `fit` as its `schema`. */
export async function guessSchema(
  rows: TableInput,
  options: GuessSchemaOptions = {},
): Promise<CodebookContent> {
  refuseUnknown(options, [...TABLE_OPTIONS, "output"]);
  const { output, schema } = options;
  return guardingInputs(async () => {
    const transforms = await guessTransforms(rows, options);
    if (output !== undefined) await writeCodebook(transforms, schemaOutput(output, schema));
    return codebookOf(transforms);
  });
}
