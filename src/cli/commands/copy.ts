import { defineCommand } from "../command.js";
import { DISCARD_EDITS_FLAG } from "../options/discard-edits.js";
import { DATASET } from "../options/positionals.js";

export const copy = defineCommand({
  command: "copy <source> <target>",
  describe: "Copy a dataset, safely even while it is being written",
  builder: (yargs) =>
    yargs
      .positional("source", {
        ...DATASET,
        describe: "A dataset's name, its folder's path, or a .loom file that has the rows",
      })
      .positional("target", {
        ...DATASET,
        describe: "A name or a folder's path; a dataset there is replaced",
      })
      .options(DISCARD_EDITS_FLAG)
      .example("loom copy penguins trial", "Keep the original while you edit"),
  async handler({ source, target, discardEdits }) {
    const { copyDataset } = await import("../../tasks/copy.js");
    await copyDataset(source, target, { discardEdits });
  },
});
