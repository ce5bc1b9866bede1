import { checkWhole } from "../check-whole.js";
import { defineCommand } from "../command.js";
import { OUTPUT_FLAGS } from "../questions/output-flags.js";

const file = (describe: string) => ({ type: "string", demandOption: true, describe }) as const;
const result = (what: string) =>
  ({ type: "string", default: "-", describe: `Where to write ${what}` }) as const;

const ROWS = file("A .pbs or .pbs.gz file of rows, or -");
const TRANSFORMS = {
  type: "string",
  describe: "A transforms.json.gz or encoding.json.gz; by default the one beside the rows",
} as const;

export const tare = defineCommand({
  command: "tare <rows> [tares]",
  describe: "Find the tare row: the values that most rows share",
  builder: (yargs) =>
    yargs
      .positional("rows", ROWS)
      .positional("tares", result("the tare rows"))
      .option("transforms", TRANSFORMS)
      .example("loom tare data/penguins/ingest/rows.pbs.gz tares.pbs.gz", "Find the usual row"),
  async handler({ rows, tares, transforms }) {
    const { layoutOf } = await import("../../runner/stored/row-layout.js");
    const steps = await import("../../runner/steps/tare.js");
    steps.tare(layoutOf(rows, transforms).features, rows, tares);
  },
});

export const sparsify = defineCommand({
  command: "sparsify <rows> <tares> [diffs]",
  describe: "Write each row as its difference from the tare row",
  builder: (yargs) =>
    yargs
      .positional("rows", ROWS)
      .positional("tares", file("The tare rows"))
      .positional("diffs", result("the diffs"))
      .option("transforms", TRANSFORMS)
      .example(
        "loom sparsify data/penguins/ingest/{rows,tares}.pbs.gz diffs.pbs.gz",
        "Store rows as their differences from it",
      ),
  async handler({ rows, tares, diffs, transforms }) {
    const { layoutOf } = await import("../../runner/stored/row-layout.js");
    const steps = await import("../../runner/steps/sparsify.js");
    steps.sparsify(layoutOf(rows, transforms).features, rows, tares, diffs);
  },
});

export const shuffle = defineCommand({
  command: "shuffle <rows> [shuffled]",
  describe: "Put rows in a random order, however many they are",
  builder: (yargs) =>
    yargs
      .positional("rows", ROWS)
      .positional("shuffled", result("the shuffled rows"))
      .option("seed", { type: "number", default: 0, describe: "Decides the order" })
      .option("target-mem-bytes", { type: "number", describe: "Beyond this much, shuffle on disk" })
      .example(
        "loom shuffle data/penguins/ingest/diffs.pbs.gz shuffled.pbs.gz --seed 1",
        "Put them in a seeded order",
      ),
  async handler({ rows, shuffled, seed, targetMemBytes }) {
    checkWhole("seed", seed, 0);
    checkWhole("target-mem-bytes", targetMemBytes, 1);
    const steps = await import("../../runner/steps/shuffle.js");
    steps.shuffle({ rows, output: shuffled, seed, memoryBytes: targetMemBytes });
  },
});

export const exportRows = defineCommand({
  command: "export-rows <rows>",
  describe: "Turn stored rows or diffs back into a table",
  builder: (yargs) =>
    yargs
      .positional("rows", ROWS)
      .option("transforms", TRANSFORMS)
      .option("tares", {
        type: "string",
        describe: "The diffs' tare rows; by default those beside them",
      })
      .options(OUTPUT_FLAGS)
      .example(
        "loom export-rows data/penguins/ingest/rows.pbs.gz -o rows.csv",
        "Read stored rows as CSV",
      ),
  async handler(args) {
    const steps = await import("../../runner/steps/export-rows.js");
    const { printTable } = await import("../questions/output.js");
    await printTable(steps.exportRows(args.rows, args), args);
  },
});
