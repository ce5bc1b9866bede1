import { log } from "../../common/log.js";
import { pickReadOptions, READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { TABLE } from "../options/positionals.js";
import { withProgress } from "../progress.js";

export const split = defineCommand({
  command: "split <rows> [train] [test]",
  describe: "Deal a table's rows into a training and a test file",
  builder: (yargs) =>
    yargs
      .positional("rows", TABLE)
      .positional("train", { type: "string", describe: "File to write (default: train.csv)" })
      .positional("test", { type: "string", describe: "File to write (default: test.csv)" })
      .options({
        share: { type: "number", default: 0.7, describe: "Share of the rows for training" },
        stratify: { type: "string", describe: "Keep this column's distribution in both parts" },
        seed: { type: "number", default: 0, describe: "The same seed gives the same split" },
        ...READ_FLAGS,
      })
      .example("loom split penguins.csv --stratify species", "Write train.csv and test.csv"),
  async handler(args) {
    const { rows, share, stratify, seed } = args;
    const [train, test] = (["train", "test"] as const).map((part) => ({
      path: args[part] ?? `${part}.csv`,
      unasked: args[part] === undefined,
    }));
    const options = { ...pickReadOptions(args), share, stratify, seed };
    const { splitInto } = await import("../../tasks/split.js");
    const { trainCount, testCount } = await withProgress((control) =>
      splitInto(rows, train, test, { ...options, ...control }),
    );
    log.info(`Wrote ${trainCount} rows to ${train.path} and ${testCount} to ${test.path}.`);
  },
});
