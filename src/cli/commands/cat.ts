import { resolve } from "node:path";
import { log } from "../../common/log.js";
import { MESSAGE_NAMES } from "../../store/messages.js";
import { defineCommand } from "../command.js";

export const cat = defineCommand({
  command: "cat <file>",
  describe: "Print a file of the store readably",
  builder: (yargs) =>
    yargs
      .positional("file", {
        type: "string",
        demandOption: true,
        describe: "From the working folder, the store, or the dataset and sample last written",
      })
      .option("format", {
        choices: ["text", "jsonl"] as const,
        default: "text" as const,
        describe: "Readable text, or one JSON value a line",
      })
      .option("type", {
        choices: MESSAGE_NAMES,
        describe: "The file's message, if its name does not say",
      })
      .example("loom cat samples/sample.0/model.pb.gz", "Kinds and priors of the latest dataset")
      .example(
        "loom cat penguins/ingest/rows.pbs.gz --format jsonl",
        "Encoded rows, as JSON Lines",
      ),
  async handler({ file, format, type }) {
    const { findFile } = await import("../../store/catalog.js");
    const { describeFile } = await import("../../store/describe.js");
    const { pipeline } = await import("node:stream/promises");
    const path = file === "-" ? file : findFile(file);
    if (path !== file && path !== resolve(file)) log.info(`Reading ${path}`);
    await pipeline(describeFile(path, { json: format === "jsonl", type }), process.stdout, {
      end: false,
    });
  },
});
