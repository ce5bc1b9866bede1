import { log } from "../../common/log.js";
import type { ExampleName } from "../../tasks/examples.js";
import { defineCommand } from "../command.js";
import { withInference } from "../inference.js";
import { INFER_FLAGS, pickInferOptions } from "../options/infer.js";
import { OUTPUT_FLAGS } from "../questions/output-flags.js";

async function exportExample(path: string, output: string): Promise<void> {
  const { loadTable } = await import("../../table/open.js");
  const { writeTable } = await import("../../table/disk/write.js");
  const table = await loadTable(path);
  await writeTable({ columns: table.columns, batches: [table.rows] }, output);
}

export const example = defineCommand({
  command: "example [name]",
  describe: "Fit a bundled table: penguins or birdstrikes",
  builder: (yargs) =>
    yargs
      .positional("name", { type: "string", describe: "Without it, the examples are listed" })
      .option("output", { ...OUTPUT_FLAGS.output, describe: "Only write the table to this file" })
      .options(INFER_FLAGS)
      .example("loom example penguins", "Fit it on first use, and print its summary")
      .example("loom example penguins -o penguins.csv", "Take a copy of the table"),
  async handler(args) {
    const { EXAMPLES, examplePath, findExample } = await import("../../tasks/examples.js");
    if (args.name === undefined) {
      const lines = Object.entries(EXAMPLES).map(
        ([name, { about }]) => `${name.padEnd(13)}${about}\n`,
      );
      return void process.stdout.write(lines.join(""));
    }
    const name = args.name as ExampleName;
    const { about, questions } = findExample(name);
    if (args.output !== undefined) return exportExample(examplePath(name), args.output);

    const { fitExample } = await import("../../tasks/run.js");
    const { runQuestion } = await import("../questions/run.js");
    log.info(`${name}: ${about}`);
    await withInference((control) => fitExample(name, { ...pickInferOptions(args), ...control }));
    await runQuestion("summary", { name });
    log.info(["\nTry:", ...questions].join("\n  "));
  },
});
