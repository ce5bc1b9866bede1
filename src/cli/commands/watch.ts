import { resolve } from "node:path";
import { log } from "../../common/log.js";
import type { LogEntry } from "../../tasks/watch.js";
import { defineCommand } from "../command.js";

/** Each column's width on a terminal is fixed, as lines are printed before the next ones exist. */
const WIDTHS = { seconds: 8, round: 8, progress: 9, rows: 10, score: 13, kinds: 6, groups: 0 };

function cellsOf(entry: LogEntry): (number | string)[] {
  const rounded = (value: number | undefined, digits: number): number | string =>
    value === undefined ? "" : Number(value.toFixed(digits));
  return [
    rounded(entry.seconds, 2),
    entry.iter ?? "",
    rounded(entry.progress, 3),
    entry.scores?.assignedObjectCount ?? "",
    rounded(entry.scores?.score, 1),
    entry.summary?.featureCounts.length ?? "",
    entry.summary?.categoryCounts.join(" ") ?? "",
  ];
}

function align(rows: (number | string)[][]): string {
  const widths = Object.values(WIDTHS);
  const lineOf = (cells: (number | string)[]): string =>
    cells.map((cell, column) => String(cell).padStart(widths[column])).join("  ");
  return rows.map((cells) => `${lineOf(cells)}\n`).join("");
}

export const watch = defineCommand({
  command: "watch [file]",
  describe: "Follow a sample's log until its inference stops",
  builder: (yargs) =>
    yargs
      .positional("file", {
        type: "string",
        default: "infer_log.pbs",
        describe: "From the working folder, the store, or the dataset and sample last written",
      })
      .example("loom watch infer_log.pbs", "Follow the sample last written")
      .example("loom watch penguins/samples/sample.0/infer_log.pbs", "Follow this one"),
  async handler({ file }) {
    const { findLog, followLog } = await import("../../tasks/watch.js");
    const { formatCsv } = await import("../../table/write/csv.js");
    const path = await findLog(file);
    if (path !== resolve(file)) log.info(`Watching ${path}`);
    const format = process.stdout.isTTY ? align : formatCsv;
    process.stdout.write(format([Object.keys(WIDTHS)]));
    for await (const entries of followLog(path)) process.stdout.write(format(entries.map(cellsOf)));
  },
});
