import { checkWhole } from "../check-whole.js";
import { defineCommand } from "../command.js";
import { UsageError } from "../failure.js";

export const query = defineCommand({
  command: "query <name>",
  describe: "Answer Loom's protobuf requests from stdin on stdout",
  builder: (yargs) =>
    yargs
      .positional("name", { type: "string", demandOption: true, describe: "A fitted dataset" })
      .option("seed", {
        type: "number",
        describe: "The same seed and requests give the same draws",
      })
      .example(
        "loom query penguins < /dev/null > responses.pbs",
        "Requests go in place of /dev/null",
      ),
  async handler({ name, seed }) {
    checkWhole("seed", seed, 0);
    if (process.stdin.isTTY) {
      throw new UsageError(
        "`loom query` reads binary requests from a pipe or a file. " +
          "To ask a question by hand, use `loom predict`, `loom logp` or another in `loom --help`.",
      );
    }
    const { serveQueries } = await import("../../tasks/query-server.js");
    await serveQueries(name, process.stdin, process.stdout, { seed });
  },
});
