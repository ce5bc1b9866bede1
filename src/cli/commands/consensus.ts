import { log } from "../../common/log.js";
import { defineCommand } from "../command.js";
import { OUTPUT_FLAGS } from "../questions/output-flags.js";

export const consensus = defineCommand({
  command: "consensus <name>",
  describe: "Store the one sample that best agrees with all the samples",
  builder: (yargs) =>
    yargs
      .positional("name", { type: "string", demandOption: true, describe: "A fitted dataset" })
      .options(OUTPUT_FLAGS)
      .example(
        "loom consensus penguins",
        "Choose it, and show how far each sample is from the others",
      )
      .example("loom summary penguins --consensus", "Ask any question of it alone"),
  async handler(args) {
    const tasks = await import("../../tasks/consensus.js");
    const { printTable } = await import("../questions/output.js");
    const chosen = await tasks.consensus(args.name);
    const rows = chosen.distances.map(({ sample, distance }) => [
      sample,
      distance,
      sample === chosen.sample,
    ]);
    await printTable({ columns: ["sample", "distance", "chosen"], batches: [rows] }, args);
    log.info(`The consensus of ${args.name} is sample ${chosen.sample}.`);
  },
});
