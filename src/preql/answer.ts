import type { CellInput, ColumnCodec, Value } from "../schema/codec.js";
import type { Context } from "./context.js";
import type { Option } from "./declaration.js";
import type { Given } from "./given.js";
import type { QuestionName, Questions } from "./questions.js";
import type { RowBatch } from "./row-batch.js";

/** What a question gives back. */
export interface Answer<Data = unknown> {
  /** The names of the result's further columns, which follow the declared ones. */
  others?: readonly string[];
  /** Read once. A generator keeps memory constant. */
  rows: Iterable<readonly Value[]>;
  /** For the shape "report": what the library returns, and what a terminal shows. */
  report?: { data: Data; text: string; hasFailed?: boolean };
}

/** An option of each kind, once it has been checked. */
export interface ResolvedKinds {
  column: ColumnCodec;
  columns: ColumnCodec[];
  columnPairs: [ColumnCodec, ColumnCodec][];
  id: string;
  ids: string[];
  idPairs: [string, string][];
  conditions: Given;
  rows: RowBatch;
  cell: CellInput;
  count: number;
  position: number;
  fraction: number;
  flag: boolean;
  choice: string;
  seed: number;
  samples: number[];
}

/** A flag is false, and conditions are empty, when they are left out. */
type AlwaysPresent = { required: true } | { default: unknown } | { kind: "flag" | "conditions" };

type Resolved<Declared extends Option> =
  | (Declared extends { choices: readonly (infer Word)[] } ? Word : ResolvedKinds[Declared["kind"]])
  | (Declared extends AlwaysPresent ? never : undefined);

export type ResolvedAll<Options> = {
  -readonly [Key in keyof Options]: Options[Key] extends Option ? Resolved<Options[Key]> : never;
};

/** The options of a question as its function receives them. */
export type Asked<Name extends QuestionName> = ResolvedAll<Questions[Name]["options"]>;

/** The function of a declared question. */
export type Answerer<Name extends QuestionName, Data = unknown> = (
  context: Context,
  options: Asked<Name>,
) => Answer<Data>;
