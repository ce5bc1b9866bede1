/** The positional argument of a command that reads a table. */
export const TABLE = {
  type: "string",
  demandOption: true,
  describe: "A file, a folder, a quoted glob, or - for stdin",
} as const;

export const DATASET = { type: "string", demandOption: true, describe: "The dataset" } as const;
