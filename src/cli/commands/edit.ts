import { log } from "../../common/log.js";
import { whole } from "../../common/wording.js";
import type { Edit } from "../../dataset/edit/edits.js";
import { pickReadOptions, READ_FLAGS } from "../../table/read-options.js";
import { defineCommand } from "../command.js";
import { UsageError } from "../failure.js";
import { DATASET } from "../options/positionals.js";
import { withProgress } from "../progress.js";

const repeatable = (nargs: number, describe: string) =>
  ({
    type: "string",
    array: true,
    nargs,
    default: [] as string[],
    defaultDescription: "none",
    describe,
  }) as const;

/** In the order in which they are applied. */
const EDIT_FLAGS = {
  "remove-row": repeatable(1, "ID: remove a row"),
  "remove-column": repeatable(1, "COLUMN: remove a column"),
  "append-rows": repeatable(1, "ROWS: add the rows of a table"),
  "append-columns": {
    type: "string",
    describe: "ROWS: add a table's columns, by id or by position",
  },
  update: repeatable(1, "ROWS: write a table's cells into the rows with its ids"),
  set: repeatable(3, "ID COLUMN VALUE: write a cell"),
  clear: repeatable(2, "ID COLUMN: empty a cell"),
  edits: { type: "string", describe: "FILE: a JSON list of edits, or - for stdin" },
} as const;

function inGroups(words: string[], size: number): string[][] {
  return Array.from({ length: words.length / size }, (_, i) =>
    words.slice(i * size, (i + 1) * size),
  );
}

export const edit = defineCommand({
  command: "edit <name>",
  describe: "Change cells, rows or columns without refitting",
  builder: (yargs) =>
    yargs
      // As for every command, but that a flag may take several words.
      .parserConfiguration({
        "dot-notation": false,
        "parse-numbers": false,
        "parse-positional-numbers": false,
      })
      .positional("name", DATASET)
      .options(EDIT_FLAGS)
      .group(Object.keys(EDIT_FLAGS), "Edits, made in this order, all or none:")
      .option("overwrite", {
        choices: ["never", "missing", "always"] as const,
        default: "always" as const,
        describe: "Which cells of existing rows may be written",
      })
      .option("schema", {
        type: "string",
        describe: "Types for --append-columns or --create; otherwise guessed",
      })
      .option("create", { type: "boolean", describe: "Start a new dataset from an empty table" })
      .option("samples", {
        type: "number",
        describe: "With --create: how many samples to keep (8)",
      })
      .option("seed", { type: "number", describe: "Decides where new rows and columns are placed" })
      .options(READ_FLAGS)
      .example("loom edit penguins --set 3 body_mass_g 3450 --overwrite missing", "Fill a gap")
      .example(
        "loom edit penguins --remove-row 7 --append-rows penguins.csv",
        "Remove a row and add more",
      ),
  async handler(args) {
    const { name, create, samples, overwrite, seed, removeRow: ids, removeColumn: columns } = args;
    const [schema, columnSchema] = create ? [args.schema, undefined] : [undefined, args.schema];
    const hasColumns = args.appendColumns !== undefined || columnSchema !== undefined;
    const { readJson } = await import("../../store/input.js");
    const { checkEdits } = await import("../../dataset/edit/edits.js");
    const flagged: (Edit | false)[] = [
      ids.length > 0 && { op: "removeRows", ids },
      columns.length > 0 && { op: "removeColumns", columns },
      ...args.appendRows.map((rows): Edit => ({ op: "appendRows", rows })),
      hasColumns && { op: "appendColumns", rows: args.appendColumns, schema: columnSchema },
      ...args.update.map((rows): Edit => ({ op: "update", rows })),
      ...inGroups(args.set, 3).map(([id, column, value]): Edit => ({
        op: "set",
        id,
        column,
        value,
      })),
      ...inGroups(args.clear, 2).map(([id, column]): Edit => ({ op: "clear", id, column })),
    ];
    const edits = [
      ...flagged.filter((each) => each !== false),
      ...(args.edits ? checkEdits(readJson(args.edits)) : []),
    ];
    if (edits.length === 0 && !create && !args.edits)
      throw new UsageError("Name an edit. See `loom edit --help`.");
    const tasks = await import("../../tasks/edit/edit.js");
    const options = { ...pickReadOptions(args), create, schema, samples, overwrite, seed };
    const made = await withProgress((control) =>
      tasks.edit(name, edits, { ...options, ...control }),
    );
    const size = `${whole(made.rowCount)} × ${whole(made.columnCount)}`;
    const advice =
      made.sampleCount * made.rowCount > 0
        ? `Its samples follow; \`loom infer ${name} --more\` refines them.`
        : "";
    log.info(`The dataset ${name} is now ${size}. ${advice}`.trimEnd());
  },
});
