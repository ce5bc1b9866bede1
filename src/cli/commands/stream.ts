import { log } from "../../common/log.js";
import { counted } from "../../common/wording.js";
import { pickReadOptions, READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { reportFailure, UsageError } from "../failure.js";
import { withProgress } from "../progress.js";

const LISTED_COLUMNS = 12;

function sayKinds(kinds: string[][]): void {
  kinds.forEach((columns, kind) => {
    const more = columns.length - LISTED_COLUMNS;
    const listed = columns.slice(0, LISTED_COLUMNS).join(", ");
    log.info(`kind.${kind}: ${listed}${more > 0 ? ` and ${more} more` : ""}`, { kind, columns });
  });
}

/** Aborted when the reader goes away. The program would else end before it had saved. */
function outputClosed(): AbortSignal {
  const controller = new AbortController();
  process.stdout.removeAllListeners("error").on("error", (error) => {
    if (!controller.signal.aborted) reportFailure(error);
    controller.abort();
  });
  return controller.signal;
}

const inputFormat = READ_FLAGS["input-format"];

export const stream = defineCommand({
  command: "stream [name] [rows]",
  describe: "Learn from each row of a pipe, and print its groups at once",
  builder: (yargs) =>
    yargs
      .positional("name", {
        type: "string",
        describe: "A fitted dataset; none with --schema or --warm-up",
      })
      .positional("rows", { type: "string", describe: "A table or .pbs rows; by default stdin" })
      .options({
        sample: { type: "number", describe: "Learn on top of this sample (default: the first)" },
        consensus: { type: "boolean", describe: "Learn on top of the consensus" },
        schema: { type: "string", describe: "Start from nothing but these column types" },
        "warm-up": { type: "number", describe: "Start by holding back and fitting this many rows" },
        save: { type: "string", describe: "At the end, store rows and model as this dataset" },
        format: {
          choices: ["csv", "pbs"] as const,
          default: "csv" as const,
          describe: "Of the output",
        },
        seed: { type: "number", describe: "The same seed and rows give the same groups" },
        ...READ_FLAGS,
        "input-format": { ...inputFormat, choices: [...inputFormat.choices, "pbs"] as const },
      })
      .group(Object.keys(READ_FLAGS), "Reading rows:")
      .example("head -4 penguins.csv | loom stream penguins", "On top of a fitted dataset")
      .example(
        "loom stream --schema schema.csv --save live < penguins.csv",
        "From nothing, and keep it",
      ),
  async handler(args) {
    const { sample, consensus, schema, warmUp, save, seed, format } = args;
    const startsAfresh = (schema ?? warmUp) !== undefined && args.rows === undefined;
    const [dataset, rows = "-"] = startsAfresh ? [undefined, args.name] : [args.name, args.rows];
    if (format === "pbs" && process.stdout.isTTY)
      throw new UsageError("--format pbs is binary. Send it to a pipe or a file.");
    const { printStream } = await import("../../tasks/stream/print.js");
    const options = {
      ...pickReadOptions({ ...args, inputFormat: undefined }),
      ...{ dataset, sample, consensus, schema, warmUp, save, seed, inputFormat: args.inputFormat },
      onKinds: sayKinds,
    };
    try {
      const { rowCount, leftOut } = await withProgress((control) => {
        const signal = AbortSignal.any([control.signal, outputClosed()]);
        return printStream(rows, process.stdout, format, { ...options, signal });
      });
      if (leftOut > 0) log.warn(`Cells or lines left out: ${leftOut}.`);
      const saved = save !== undefined && rowCount > 0 ? `, and saved them in ${save}` : "";
      log.info(`Learned from ${counted(rowCount, "row")}${saved}.`);
    } finally {
      if (rows === "-") process.stdin.destroy();
    }
  },
});
