import { log } from "../../common/log.js";
import { pickReadOptions, READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { withProgress } from "../progress.js";

export const split = defineCommand({
  command: "split <rows> [train] [test]",
  describe: "Deal a table's rows into a training and a test file",
  builder: (yargs) =>
    yargs
      .positional("rows", {
        type: "string",
        demandOption: true,
        describe: "A file, folder or glob",
      })
      .positional("train", { type: "string", default: "train.csv", describe: "File to write" })
      .positional("test", { type: "string", default: "test.csv", describe: "File to write" })
      .options({
        share: { type: "number", default: 0.7, describe: "Share of the rows for training" },
        stratify: { type: "string", describe: "Keep this column's distribution in both parts" },
        seed: { type: "number", default: 0, describe: "The same seed gives the same split" },
        ...READ_FLAGS,
      })
      .example("loom split penguins.csv --stratify species", "Write train.csv and test.csv"),
  async handler(args) {
    const { rows, train, test, share, stratify, seed } = args;
    const options = { ...pickReadOptions(args), share, stratify, seed };
    const { split } = await import("../../tasks/split.js");
    const { trainCount, testCount } = await withProgress((control) =>
      split(rows, train, test, { ...options, ...control }),
    );
    log.info(`Wrote ${trainCount} rows to ${train} and ${testCount} to ${test}.`);
  },
});
