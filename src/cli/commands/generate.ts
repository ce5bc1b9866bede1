import { log } from "../../common/log.js";
import { checkWhole } from "../check-whole.js";
import { defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { withProgress } from "../progress.js";

const MOST_FEATURES = 100_000;
const MOST_GROUPS = 10_000;

export const generate = defineCommand({
  command: "generate <folder>",
  describe: "Plant kinds and groups in a random model, and draw a table from it",
  builder: (yargs) =>
    yargs
      .positional("folder", {
        type: "string",
        demandOption: true,
        describe: "Receives schema.csv and rows.csv, and the truth in model.json and groups.csv",
      })
      .options({
        schema: { type: "string", describe: "A schema that gives the columns and their types" },
        features: {
          type: "number",
          conflicts: "schema",
          describe: "Or this many columns of all five models (default 10)",
        },
        count: { type: "number", alias: "n", default: 1000, describe: "Number of rows" },
        kinds: { type: "number", describe: "Number of kinds (default ½ √features)" },
        groups: { type: "number", describe: "Number of groups in each kind (default 3 to 8)" },
        density: { type: "number", default: 1, describe: "Chance that a cell has a value" },
        seed: { type: "number", default: 0, describe: "The same seed gives the same files" },
      })
      .example(
        "loom generate planted --features 20 -n 5000 --kinds 3",
        "A table with three planted kinds",
      ),
  async handler({ folder, schema, features, count, kinds, groups, density, seed }) {
    checkWhole("features", features, 1, MOST_FEATURES);
    checkWhole("count", count, 1);
    checkWhole("kinds", kinds, 1);
    checkWhole("groups", groups, 1, MOST_GROUPS);
    checkWhole("seed", seed, 0);
    if (!(density > 0 && density <= 1))
      throw new UsageError("--density must be above 0 and at most 1.");
    const { generate } = await import("../../runner/steps/generate/generate.js");
    const options = {
      folder,
      schema: schema ?? features ?? 10,
      rowCount: count,
      kinds,
      groups,
      density,
      seed,
    };
    const model = await withProgress((control) => generate({ ...options, ...control }));
    log.info(
      `Wrote ${count} rows of ${model.features.length} features in ${model.kinds.length} kinds to ${folder}.`,
    );
  },
});
