import { log } from "../../common/log.js";
import { defineCommand } from "../command.js";
import { OUTPUT_FLAGS } from "../questions/output-flags.js";

const COLUMNS = ["name", "rows", "columns", "samples", "edits", "written"] as const;

export const list = defineCommand({
  command: "list",
  describe: "List the datasets in the store",
  builder: (yargs) => yargs.options(OUTPUT_FLAGS).example("loom list", "Names, sizes and samples"),
  async handler(args) {
    const tasks = await import("../../tasks/list.js");
    const { storeFolder } = await import("../../store/paths.js");
    const { printTable } = await import("../questions/output.js");
    const rows = tasks.list().map((dataset) => COLUMNS.map((column) => dataset[column]));
    await printTable({ columns: COLUMNS, batches: [rows] }, args);
    if (rows.length === 0)
      log.info(`${storeFolder()} has no dataset. \`loom run ROWS\` makes one.`);
  },
});
