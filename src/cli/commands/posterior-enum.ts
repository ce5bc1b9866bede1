import { checkWhole } from "../check-whole.js";
import { defineCommand } from "../command.js";
import { OUTPUT_FLAGS } from "../questions/output-flags.js";

const COLUMNS = ["partition", "visits", "score"] as const;

export const posteriorEnum = defineCommand({
  command: "posterior-enum <rows>",
  describe: "List the partitions of a tiny table that a long chain visits, with their scores",
  builder: (yargs) =>
    yargs
      .positional("rows", {
        type: "string",
        demandOption: true,
        describe: "A table of up to 100 cells",
      })
      .options({
        schema: {
          type: "string",
          describe: "A schema or codebook; otherwise the types are guessed",
        },
        count: { type: "number", alias: "n", default: 1000, describe: "Number of visits" },
        skip: { type: "number", default: 1, describe: "Rounds to skip between visits" },
        seed: { type: "number", default: 0, describe: "The same seed gives the same visits" },
        ...OUTPUT_FLAGS,
      })
      .example(
        "head -4 penguins.csv | loom posterior-enum - --schema schema.csv -n 200",
        "The partitions of three rows",
      ),
  async handler(args) {
    const { rows, schema, count, skip, seed } = args;
    checkWhole("count", count, 1);
    checkWhole("skip", skip, 0);
    checkWhole("seed", seed, 0);
    const task = await import("../../tasks/posterior-enum.js");
    const { printTable } = await import("../questions/output.js");
    const visited = await task.posteriorEnum({ rows, schema, count, skip, seed });
    const lines = visited.map((partition) => COLUMNS.map((column) => partition[column]));
    await printTable({ columns: COLUMNS, batches: [lines] }, args);
  },
});
