import { basename, resolve } from "node:path";
import { log } from "../../common/log.js";
import { MESSAGE_NAMES } from "../../store/messages.js";
import { defineCommand } from "../command.js";

async function modelText(path: string, isOneLine: boolean): Promise<string[]> {
  const { openModelFile } = await import("../../runner/stored/open-fit.js");
  const { describeModelFile } = await import("../../runner/model-file/describe.js");
  const text = JSON.stringify(
    describeModelFile(await openModelFile(path)),
    null,
    isOneLine ? 0 : 2,
  );
  // JSON leaves these control characters as they are, and a terminal may obey them.
  return [text.replace(/[\x7f-\x9f]/g, (each) => `\\u00${each.charCodeAt(0).toString(16)}`), "\n"];
}

export const cat = defineCommand({
  command: "cat <file>",
  describe: "Print a file of the store readably, or what a .loom file holds",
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
    const { findFile, namesModelFile } = await import("../../store/catalog.js");
    const { describeFile } = await import("../../store/describe.js");
    const { pipeline } = await import("node:stream/promises");
    const path = file === "-" ? file : findFile(file);
    if (path !== file && path !== resolve(file)) log.info(`Reading ${path}`);
    const json = format === "jsonl";
    const pieces = namesModelFile(basename(path))
      ? await modelText(path, json)
      : describeFile(path, { json, type });
    await pipeline(pieces, process.stdout, { end: false });
  },
});
