import type { OutputFormat } from "../../table/disk/write.js";

export type ResultFormat = OutputFormat | "table";

/** For every command that prints a table. */
export const OUTPUT_FLAGS = {
  format: {
    type: "string",
    choices: ["table", "csv", "tsv", "json", "jsonl", "parquet", "arrow"] satisfies ResultFormat[],
    describe: "By default, a table on a terminal and CSV elsewhere",
  },
  output: {
    alias: "o",
    type: "string",
    describe: "Write to this file, in the format that its name ends in",
  },
} as const;

export const FAIL_FLAG = {
  fail: { type: "boolean", describe: "Exit with the status 3 if anything is found wrong" },
} as const;

export const LOG_FLAG = {
  log: {
    type: "string",
    describe: "Write the changes to this file, for `loom edit --edits`",
    defaultDescription: "beside the output, as NAME.changes.json",
  },
} as const;

export interface OutputChoice {
  format?: ResultFormat;
  output?: string;
}
