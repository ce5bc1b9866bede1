import type { Options } from "yargs";
import {
  type Declaration,
  hyphenated,
  type Option,
  type OptionKind,
  optionsOf,
} from "../../preql/declaration.js";

const TEXT = { type: "string" } as const;
const NUMBER = { type: "number" } as const;
const LIST = { type: "string", array: true } as const;

/** How the command line takes an option of each kind, and what its help adds. */
const FLAG_FORMS: Record<OptionKind, Options & { hint?: string }> = {
  column: TEXT,
  columns: LIST,
  columnPairs: { ...LIST, hint: "A,B; repeatable" },
  id: TEXT,
  ids: LIST,
  idPairs: { ...LIST, hint: "A,B; repeatable" },
  conditions: { ...LIST, hint: "COL=VALUE, COL=A|B, COL>LIMIT or COL= for missing; repeatable" },
  rows: { ...TEXT, hint: "a file, a folder, a glob or - for stdin" },
  cell: TEXT,
  count: NUMBER,
  position: NUMBER,
  fraction: NUMBER,
  flag: { type: "boolean" },
  choice: TEXT,
  seed: NUMBER,
  samples: { ...LIST, hint: "such as 0,2" },
};

/** An option in yargs' form. Defaults are only shown: they are applied where all callers meet. */
export function flagOf(option: Option): Options {
  const { hint, ...form } = FLAG_FORMS[option.kind];
  return {
    ...form,
    describe: hint ? `${option.description} (${hint})` : option.description,
    demandOption: option.required,
    ...(option.choices && { choices: option.choices }),
    ...(option.short && { alias: option.short }),
    ...(option.default !== undefined && { defaultDescription: String(option.default) }),
  };
}

/** The name and positional arguments, as in `simulate <name> [columns..]`. */
export function usageOf(name: string, { positionals, options }: Declaration): string {
  const words = positionals.map((key) => {
    const word = hyphenated(key) + (FLAG_FORMS[options[key].kind].array ? ".." : "");
    return options[key].required ? `<${word}>` : `[${word}]`;
  });
  return [hyphenated(name), "<name>", ...words].join(" ");
}

export function readsFiles(question: Declaration): boolean {
  return Object.values(optionsOf(question)).some(({ kind }) => kind === "rows");
}
