import { log } from "../../common/log.js";
import { defineCommand } from "../command.js";
import { INFER_FLAGS } from "../options/infer.js";
import { withProgress } from "../progress.js";

export const worker = defineCommand({
  command: "worker",
  describe: "Fit the samples that `loom infer --queue` hands out",
  builder: (yargs) =>
    yargs
      .option("queue", { type: "string", demandOption: true, describe: "A redis:// URL" })
      .option("threads", { ...INFER_FLAGS.threads, group: undefined })
      .example(
        "LOOM_STORE=/shared/loom loom worker --queue redis://localhost",
        "Work until stopped",
      ),
  async handler({ queue, threads }) {
    const { serveQueue } = await import("../../tasks/queue/worker.js");
    await withProgress(({ signal }) => serveQueue({ queue, threads, signal }));
  },
});

export const merge = defineCommand({
  command: "merge <name> <folders..>",
  describe: "Add samples that were fitted elsewhere on the same rows",
  builder: (yargs) =>
    yargs
      .positional("name", { type: "string", demandOption: true, describe: "The dataset to add to" })
      .positional("folders", {
        type: "string",
        array: true,
        demandOption: true,
        describe: "Folders of datasets, or of their samples",
      })
      .example("LOOM_STORE=laptop loom example penguins --seed 1", "Fit the same rows elsewhere")
      .example("loom merge penguins laptop/penguins", "Gather those samples here"),
  async handler({ name, folders }) {
    const tasks = await import("../../tasks/merge.js");
    const { added, sampleCount } = await tasks.merge(name, folders);
    log.info(`Added ${added.length} to the samples of ${name}, which now has ${sampleCount}.`);
  },
});
