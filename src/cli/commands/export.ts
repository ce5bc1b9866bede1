import { defineCommand } from "../command.js";
import { DATASET } from "../options/positionals.js";

export const exportModel = defineCommand({
  command: "export <name>",
  describe: "Write the model as one file, which any question takes in place of a name",
  builder: (yargs) =>
    yargs
      .positional("name", { ...DATASET, describe: "The dataset, or a .loom file" })
      .options({
        output: {
          alias: "o",
          type: "string",
          requiresArg: true,
          describe: "The file to write, or - for stdout",
          defaultDescription: "NAME.loom",
        },
        "with-rows": {
          type: "boolean",
          describe: "Keep the rows, for the questions that need them",
        },
        consensus: { type: "boolean", describe: "Export the consensus alone" },
      })
      .example("loom export penguins -o model.loom", "The model without its rows")
      .example("loom predict model.loom --target species --given island=Dream", "Ask it"),
  async handler({ name, output, withRows, consensus }) {
    const { exportFile } = await import("../../tasks/export.js");
    await exportFile(name, { output, withRows, consensus });
  },
});
