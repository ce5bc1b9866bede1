import { pickReadOptions, READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { withInference } from "../inference.js";
import { BOOST_FLAGS, pickBoostOptions } from "../options/boost.js";
import { DISCARD_EDITS_FLAG } from "../options/discard-edits.js";
import { INFER_FLAGS, pickInferOptions } from "../options/infer.js";
import { TABLE } from "../options/positionals.js";
import { pickSchemaOptions, SCHEMA_FLAGS } from "../options/schema.js";

export const run = defineCommand({
  command: "run <rows>",
  describe: "Fit a table as it comes, and print what was learned",
  builder: (yargs) =>
    yargs
      .positional("rows", TABLE)
      .option("name", { type: "string", describe: "The dataset's name (default: the file's)" })
      .option("schema", { type: "string", describe: "A schema.csv or a codebook (default: guess)" })
      .options(SCHEMA_FLAGS)
      .options(DISCARD_EDITS_FLAG)
      .options(INFER_FLAGS)
      .options(BOOST_FLAGS)
      .options(READ_FLAGS)
      .group(Object.keys(READ_FLAGS), "Reading the table:")
      .example("loom run penguins.csv", "Guess the schema and fit the dataset penguins")
      .example("loom run penguins.csv --name birds --time 5s", "Choose the name and the effort"),
  async handler(args) {
    const { rows, name, schema, discardEdits } = args;
    const options = {
      ...pickReadOptions(args),
      ...pickSchemaOptions(args),
      ...pickInferOptions(args),
      ...pickBoostOptions(args),
    };
    const tasks = await import("../../tasks/run.js");
    const result = await withInference((control) =>
      tasks.run({ rows, name, schema, discardEdits, ...options, ...control }),
    );
    const { runQuestion } = await import("../questions/run.js");
    await runQuestion("summary", { name: result.name });
  },
});
