import { log } from "../../common/log.js";
import { whole } from "../../common/wording.js";
import { READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { DISCARD_EDITS_FLAG } from "../options/discard-edits.js";
import { DATASET } from "../options/positionals.js";
import { withProgress } from "../progress.js";

export const ingest = defineCommand({
  command: "ingest <name>",
  describe: "Check and rebuild a dataset's encoded rows",
  builder: (yargs) =>
    yargs
      .positional("name", DATASET)
      .option("schema", {
        type: "string",
        describe:
          "A schema.json: each column's model (bb, dd, dpd, gp or nich), or any other schema",
      })
      .option("rows", { type: "string", describe: "Make the dataset from this table" })
      .option("id-field", { type: "string", describe: "The column of --rows that holds ids" })
      .options(DISCARD_EDITS_FLAG)
      .options(READ_FLAGS)
      .example("loom ingest penguins", "Rebuild whatever is missing or damaged")
      .example("loom ingest birds --schema schema.csv --rows penguins.csv", "Make a dataset"),
  async handler(args) {
    const tasks = await import("../../tasks/ingest/ingest.js");
    const { rowCount, skipped } = await withProgress((control) =>
      tasks.ingest({ ...args, ...control }),
    );
    const state = skipped ? "is up to date" : "is ingested";
    log.info(`The dataset ${args.name} ${state}. Rows: ${whole(rowCount)}.`);
  },
});
