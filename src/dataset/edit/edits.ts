import { LoomError } from "../../common/errors.js";
import { didYouMean } from "../../common/nearest.js";
import { quote } from "../../common/wording.js";
import type { CellInput } from "../../schema/codec.js";
import type { TableInput } from "../../table/table.js";

type RowId = string | number;

/** One change to a table. `rows` is a path, or rows held in memory. */
export type Edit =
  /** Writes one cell. With `was`, the edit is refused if the cell holds neither that nor `value`. */
  | { op: "set"; id: RowId; column: string; value: CellInput; was?: CellInput }
  /** Empties one cell. */
  | { op: "clear"; id: RowId; column: string }
  /** Writes the cells that `rows` has into the rows with the same ids. Empty cells change nothing. */
  | { op: "update"; rows: TableInput }
  /** Adds rows. They may lack columns, and may bring new categories. */
  | { op: "appendRows"; rows: TableInput }
  /** Adds columns, matched by id or else by position. Types that `schema` lacks are guessed. */
  | { op: "appendColumns"; rows?: TableInput; schema?: string | object }
  | { op: "removeRows"; ids: readonly RowId[] }
  | { op: "removeColumns"; columns: readonly string[] };

export type EditOf<Op extends Edit["op"]> = Extract<Edit, { op: Op }>;

export const OVERWRITE_MODES = ["never", "missing", "always"] as const;
export type OverwriteMode = (typeof OVERWRITE_MODES)[number];

const isText = (value: unknown): boolean => typeof value === "string";
const isId = (value: unknown): boolean => isText(value) || Number.isFinite(value);
const isObject = (value: unknown): value is object => typeof value === "object" && value !== null;
const isSource = (value: unknown): boolean => isText(value) || isObject(value);
const isListOf = (test: typeof isText) => (value: unknown) =>
  Array.isArray(value) && value.every(test);

const FIELDS = {
  id: { test: isId, kind: "a row's id" },
  ids: { test: isListOf(isId), kind: "a list of row ids" },
  column: { test: isText, kind: "a column's name" },
  columns: { test: isListOf(isText), kind: "a list of column names" },
  rows: { test: isSource, kind: "a path or a list of records" },
  schema: { test: isSource, kind: "a path or a codebook" },
  value: {
    test: (value: unknown) =>
      isObject(value) ? value instanceof Date || isListOf(isText)(value) : value !== undefined,
    kind: "one cell's value",
  },
};

/** The fields of each edit. All are required, but for those of appendColumns. */
const SHAPES: Record<Edit["op"], (keyof typeof FIELDS)[]> = {
  set: ["id", "column", "value"],
  clear: ["id", "column"],
  update: ["rows"],
  appendRows: ["rows"],
  appendColumns: ["rows", "schema"],
  removeRows: ["ids"],
  removeColumns: ["columns"],
};

/** What the log of `repair` adds to a change. */
const REMARKS = ["was", "probability", "reason"];

function checkEdit(edit: unknown, index: number): Edit {
  const refuse = (fault: string): never => {
    throw new LoomError(`The edits, item ${index + 1}: ${fault}`);
  };
  const { op, ...given } = (isObject(edit) ? edit : {}) as Record<string, unknown>;
  const ops = Object.keys(SHAPES);
  if (typeof op !== "string") return refuse(`it needs an "op": ${ops.join(", ")}.`);
  if (!ops.includes(op)) refuse(`there is no op ${quote(op)}.${didYouMean(op, ops)}`);
  const fields = SHAPES[op as Edit["op"]];
  for (const key of Object.keys(given)) {
    if (!fields.some((field) => field === key) && !(op === "set" && REMARKS.includes(key)))
      refuse(`${op} has no field ${quote(key)}.${didYouMean(key, fields)}`);
  }
  const present = fields.filter((field) => given[field] !== undefined);
  for (const field of op === "appendColumns" && present.length > 0 ? present : fields) {
    if (!FIELDS[field].test(given[field])) refuse(`${op} needs "${field}", ${FIELDS[field].kind}.`);
  }
  return edit as Edit;
}

/** Checks the shape of one edit or a list of them, as they may come from JSON. */
export function checkEdits(edits: unknown): Edit[] {
  return (Array.isArray(edits) ? edits : [edits]).map(checkEdit);
}
