import { pickReadOptions, READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { BOOST_FLAGS, pickBoostOptions } from "../options/boost.js";
import { INFER_FLAGS, pickInferOptions } from "../options/infer.js";
import { pickSchemaOptions, SCHEMA_FLAGS } from "../options/schema.js";
import { withProgress } from "../progress.js";
import { OUTPUT_FLAGS } from "../questions/output-flags.js";

const { samples, threads, seed, time, passes, config, independent, moves, kinds } = INFER_FLAGS;
const COLUMNS = [
  "column",
  "measure",
  "cells",
  "logp",
  "error",
  "baseline",
  "ratio",
  "coverage",
] as const;

export const crossvalidate = defineCommand({
  command: "crossvalidate <source>",
  describe: "Measure how well held-out rows and cells are predicted",
  builder: (yargs) =>
    yargs
      .positional("source", {
        type: "string",
        demandOption: true,
        describe: "A dataset's name, or a file of rows",
      })
      .options({
        folds: {
          type: "number",
          default: 5,
          describe: "Parts held out in turn, with a fit for each",
        },
        schema: {
          type: "string",
          describe: "For a file: a schema.csv or a codebook (default: guess)",
        },
        ...SCHEMA_FLAGS,
        ...OUTPUT_FLAGS,
        ...{ samples, threads, seed, passes, config, independent, moves, kinds },
        time: { ...time, describe: "Wall time for each fold's inference, such as 30s or 5m" },
        ...BOOST_FLAGS,
        ...READ_FLAGS,
      })
      .group(Object.keys(READ_FLAGS), "Reading the table:")
      .example("loom crossvalidate penguins --folds 2", "Each column's error against a baseline"),
  async handler(args) {
    const { source, folds, schema } = args;
    const options = {
      folds,
      schema,
      ...pickReadOptions(args),
      ...pickSchemaOptions(args),
      ...pickInferOptions(args),
      ...pickBoostOptions(args),
    };
    const { crossvalidate } = await import("../../tasks/crossvalidate/crossvalidate.js");
    const { formatOf, printTable } = await import("../questions/output.js");
    // A format that cannot be shown is refused before the fits, not after.
    formatOf(args);
    const { columns, rows, logp, ratio, coverage } = await withProgress((control) =>
      crossvalidate(source, { ...options, ...control }),
    );
    const whole = ["(whole rows)", null, rows, logp, null, null, ratio, coverage];
    const each = columns.map((column) => COLUMNS.map((key) => column[key]));
    await printTable({ columns: COLUMNS, batches: [[whole, ...each]] }, args);
  },
});
