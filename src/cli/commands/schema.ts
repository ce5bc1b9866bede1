import { log } from "../../common/log.js";
import type { Transforms } from "../../schema/transforms.js";
import { pickReadOptions, READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { TABLE } from "../options/positionals.js";
import { pickSchemaOptions, SCHEMA_FLAGS } from "../options/schema.js";
import { withProgress } from "../progress.js";

async function printOverview(transforms: Transforms, output: string): Promise<void> {
  const { codebookOf } = await import("../../schema/codebook/write.js");
  const { describeValues } = await import("../../schema/describe.js");
  const { printTable } = await import("../questions/output.js");
  const entries = codebookOf(transforms).columns;
  const rows = transforms.columns.map((column, index) => [
    column.name,
    column.type,
    describeValues(column, entries[index]),
  ]);
  await printTable(
    { columns: ["column", "type", "values"], batches: [rows] },
    { format: "table", output },
  );
}

export const schema = defineCommand({
  command: "schema <rows>",
  describe: "Guess the type of each column",
  builder: (yargs) =>
    yargs
      .positional("rows", TABLE)
      .options({
        output: {
          alias: "o",
          type: "string",
          describe: "Write schema.csv, or a codebook if the name ends in .yaml or .json",
        },
        format: {
          type: "string",
          choices: ["table", "csv", "yaml", "json"] as const,
          describe: "By default, a table on a terminal and schema.csv elsewhere",
        },
        schema: {
          type: "string",
          describe: "Schema or codebook to start from; the rest is guessed",
        },
      })
      .options(SCHEMA_FLAGS)
      .options(READ_FLAGS)
      .group(Object.keys(READ_FLAGS), "Reading the table:")
      .example("loom schema penguins.csv", "Show the guesses and their reasons")
      .example("loom schema penguins.csv -o codebook.yaml", "Write a codebook to edit"),
  async handler(args) {
    const { guessForOutput, schemaOutput } = await import("../../tasks/schema.js");
    const { writeCodebook } = await import("../../runner/codebook-files.js");
    const { explainSchema } = await import("../../schema/describe.js");
    const options = {
      schema: args.schema,
      output: args.output,
      ...pickSchemaOptions(args),
      ...pickReadOptions(args),
    };
    const transforms = await withProgress((control) =>
      guessForOutput(args.rows, { ...options, ...control }),
    );
    const { output = "-", format = output === "-" && process.stdout.isTTY ? "table" : undefined } =
      args;
    await (format === "table"
      ? printOverview(transforms, output)
      : writeCodebook(transforms, schemaOutput(output, args.schema), format));
    for (const reason of explainSchema(transforms)) log.info(reason);
  },
});
