import { LoomError } from "../common/errors.js";
import { quote } from "../common/wording.js";
import type { DateOrder, DecimalMark } from "./table.js";

const INPUT_FORMATS = ["csv", "json", "jsonl", "parquet", "arrow", "xlsx"] as const;
export type InputFormat = (typeof INPUT_FORMATS)[number];

/** How to read a table. Each is detected from the table unless it is given. */
export interface ReadOptions {
  /** Spellings of a missing value beyond the usual ones, such as `-200`, or `age=999` for one column. */
  missing?: readonly (string | number)[];
  /** Usual spellings of a missing value that are real values here, such as `NA` for Namibia. */
  notMissing?: readonly string[];
  /** The decimal mark, which decides what `1,234` means. */
  decimal?: DecimalMark;
  /** The order of day, month and year, which decides what `01/02/03` means. */
  dateOrder?: DateOrder;
  /** The text encoding, such as `windows-1250` or `shift_jis`. */
  encoding?: string;
  /** What separates cells: a character, `tab`, `space` for any run of blanks, or `none`. */
  separator?: string;
  /** The line that holds the column names, counted from 1, or 0 if there is none. */
  header?: number;
  /** How many rows, from the header's first, are joined into the column names. */
  headerRows?: number;
  /** Keep the value of a workbook's merged cell in its first cell alone. */
  mergedOnce?: boolean;
  /** Keep the rows below the header that are empty, or look like units, comments or a footer. */
  allRows?: boolean;
  /** The sheet of a workbook, by name or by position from 1. */
  sheet?: string;
  /** The file format. */
  inputFormat?: InputFormat;
}

/** The command-line flags for `ReadOptions`, in yargs' form. Camel-cased, they are its keys. */
export const READ_FLAGS = {
  missing: {
    type: "string",
    array: true,
    nargs: 1,
    describe: "Another spelling of a missing value, or COLUMN=SPELLING for one column (repeatable)",
  },
  "not-missing": {
    type: "string",
    array: true,
    nargs: 1,
    describe: "Read a spelling such as NA as a real value (repeatable)",
  },
  decimal: { type: "string", choices: [".", ","], describe: "Decimal mark" },
  "date-order": {
    type: "string",
    choices: ["dmy", "mdy", "ymd"],
    describe: "Order of day, month and year",
  },
  encoding: { type: "string", describe: "Text encoding, such as windows-1250" },
  separator: { type: "string", describe: "Cell separator: a character, tab, space or none" },
  header: { type: "number", describe: "Line of the column names, or 0 for none" },
  "header-rows": { type: "number", describe: "How many rows are joined into the column names" },
  "merged-once": {
    type: "boolean",
    describe: "Keep a merged cell's value in its first cell alone",
  },
  "all-rows": { type: "boolean", describe: "Keep empty rows, totals and footers" },
  sheet: { type: "string", describe: "Sheet of a workbook, by name or position" },
  "input-format": { type: "string", choices: INPUT_FORMATS, describe: "Format of the input" },
} as const;

/** The same by their library names. */
export const READ_OPTIONS = Object.keys(READ_FLAGS).map((flag) =>
  flag.replace(/-(.)/g, (_, first) => first.toUpperCase()),
);

/** yargs has checked the flags, but a program may pass anything. */
function checked(
  key: string,
  value: unknown,
  flag: { type: string; array?: boolean; choices?: readonly string[] },
): unknown {
  if (value === undefined) return undefined;
  if (flag.array) return [value].flat().map(String);
  const plain = flag.type === "string" && typeof value === "number" ? String(value) : value;
  if (typeof plain === flag.type && (flag.choices?.includes(plain as string) ?? true)) return plain;
  const expected = flag.choices ? `one of ${flag.choices.map(quote).join(", ")}` : `a ${flag.type}`;
  throw new LoomError(`"${key}" takes ${expected}, not ${quote(value)}.`);
}

/** The reading options alone, out of parsed flags or a wider options object. */
export function pickReadOptions(options: ReadOptions): ReadOptions {
  const flags = Object.values(READ_FLAGS);
  return Object.fromEntries(
    READ_OPTIONS.map((key, at) => [
      key,
      checked(key, options[key as keyof ReadOptions], flags[at]),
    ]),
  );
}
