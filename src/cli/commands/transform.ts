import { statSync } from "node:fs";
import { log } from "../../common/log.js";
import { whole } from "../../common/wording.js";
import { READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { DISCARD_EDITS_FLAG } from "../options/discard-edits.js";
import { pickSchemaOptions, SCHEMA_FLAGS } from "../options/schema.js";
import { withProgress } from "../progress.js";

export const transform = defineCommand({
  command: "transform [name] [schema] [rows]",
  describe: "Make a dataset from a schema and a table",
  builder: (yargs) =>
    yargs
      .positional("name", {
        type: "string",
        describe: "May be left out, to be named after the rows",
      })
      .positional("schema", { type: "string", describe: "A schema.csv or a codebook" })
      .positional("rows", { type: "string", describe: "A file, a folder, a quoted glob, or -" })
      .options(SCHEMA_FLAGS)
      .options(DISCARD_EDITS_FLAG)
      .options(READ_FLAGS)
      .example("loom transform schema.csv penguins.csv", "Name the dataset after the file")
      .example("loom transform birds schema.csv 'penguins*.csv'", "Name it, and gather many files"),
  async handler(args) {
    const given = [args.name, args.schema, args.rows].filter((word) => word !== undefined);
    const [rows, schema, name] = given.reverse();
    if (given.length < 2) {
      throw new UsageError(
        "Give a schema and the rows: loom transform [NAME] SCHEMA ROWS. `loom schema ROWS` proposes a schema.",
      );
    }
    if (
      name !== undefined &&
      statSync(name, { throwIfNoEntry: false })?.isFile() &&
      name.includes(".")
    ) {
      throw new UsageError(
        `${name} is a file, where a dataset's name belongs. To read many files, give their folder, or a glob in quotes.`,
      );
    }
    const tasks = await import("../../tasks/ingest/transform.js");
    const made = await withProgress((control) =>
      tasks.transform({ ...args, ...pickSchemaOptions(args), name, schema, rows, ...control }),
    );
    const columnCount = made.transforms.columns.filter(({ coding }) => coding).length;
    const size = `${whole(made.rowCount)} × ${whole(columnCount)}`;
    log.info(
      `${made.skipped ? "Already made" : "Made"} the dataset ${made.name} (${size}) in ${made.folder}.`,
    );
  },
});
