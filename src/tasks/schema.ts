import { refuseUnknown } from "../common/options.js";
import { writeCodebook } from "../runner/codebook-files.js";
import type { CodebookContent } from "../schema/codebook/content.js";
import { codebookOf } from "../schema/codebook/write.js";
import type { Transforms } from "../schema/transforms.js";
import { checkOutput, guardingInputs, type NamedOutput } from "../store/ownership/named-files.js";
import type { TableInput } from "../table/table.js";
import { type GuessSchemaOptions, guessTransforms } from "./guess.js";
import { TABLE_OPTIONS } from "./ingest/load-rows.js";

/** A schema may take the place of the one that it extends. */
export function schemaOutput(path: string, schema: GuessSchemaOptions["schema"]): NamedOutput {
  return { path, completes: typeof schema === "string" ? schema : undefined };
}

/** As `guessTransforms`, but an output that would replace the table is refused before it is read. */
export function guessForOutput(rows: TableInput, options: GuessSchemaOptions): Promise<Transforms> {
  const { output, schema } = options;
  return guessTransforms(rows, options, () => {
    if (output !== undefined) checkOutput(schemaOutput(output, schema));
  });
}

/** Proposes a codebook for a table, to be edited and then given to `fit` as its `schema`. */
export async function guessSchema(
  rows: TableInput,
  options: GuessSchemaOptions = {},
): Promise<CodebookContent> {
  refuseUnknown(options, [...TABLE_OPTIONS, "output"]);
  const { output, schema } = options;
  return guardingInputs(async () => {
    const transforms = await guessForOutput(rows, options);
    if (output !== undefined) await writeCodebook(transforms, schemaOutput(output, schema));
    return codebookOf(transforms);
  });
}
