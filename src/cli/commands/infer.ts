import { log } from "../../common/log.js";
import { counted } from "../../common/wording.js";
import { defineCommand } from "../command.js";
import { withInference } from "../inference.js";
import { INFER_FLAGS, pickInferOptions, SAMPLE_FLAGS } from "../options/infer.js";
import { DATASET } from "../options/positionals.js";

export const infer = defineCommand({
  command: "infer <name>",
  describe: "Fit a dataset's samples, add to them or continue them",
  builder: (yargs) =>
    yargs
      .positional("name", DATASET)
      .options(INFER_FLAGS)
      .example("loom infer penguins", "Fit it, or resume an interrupted fit")
      .example("loom infer penguins --more --time 5s", "Continue its samples for five seconds")
      .example("loom infer penguins --samples 20", "Add samples, and keep those it has"),
  async handler(args) {
    const tasks = await import("../../tasks/infer/infer.js");
    const { fitted, sampleCount } = await withInference((control) =>
      tasks.infer(args.name, { ...pickInferOptions(args), ...control }),
    );
    if (fitted.length > 0) return;
    log.info(
      `${args.name} is up to date, with ${counted(sampleCount, "sample")}. ` +
        "--more continues them, a larger --samples adds to them, and another --seed refits them.",
    );
  },
});

export const inferOne = defineCommand({
  command: "infer-one <name>",
  describe: "Fit one sample, as one job of a cluster",
  builder: (yargs) =>
    yargs
      .positional("name", DATASET)
      .option("sample", { type: "number", demandOption: true, describe: "Its number, from 0" })
      .options(SAMPLE_FLAGS)
      .example("loom infer-one penguins --sample 3", "Give the sample 3 that `loom infer` would"),
  async handler(args) {
    const { name, sample } = args;
    const tasks = await import("../../tasks/infer/infer.js");
    const { fitted } = await withInference((control) =>
      tasks.inferOne(name, sample, { ...pickInferOptions(args), ...control }),
    );
    if (fitted.length === 0) log.info(`Sample ${sample} of ${name} is up to date.`);
  },
});
