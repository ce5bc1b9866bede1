/** Rows held in memory: one object for each row, or one array for each column. */
export type Rows = readonly object[] | Readonly<Record<string, ArrayLike<unknown>>>;

/** A file, a folder, a glob, `-` for standard input, a `File` or `Blob`, or rows held in memory. */
export type TableInput = string | Blob | Rows;

/** Consecutive rows of one file. Batches may be shared between passes: do not change them. */
export interface CellBatch {
  /** The file's name as the user gave it. */
  readonly source: string;
  /** What `lines` counts: the lines of a text file, the items of a list of edits, or the rows of anything else. */
  readonly unit: "line" | "row" | "item";
  /** One cell for each column, trimmed. An empty cell is "". */
  readonly rows: readonly (readonly string[])[];
  /** Where each row starts, counted from 1. */
  readonly lines: readonly number[];
  /** Where `rows` were rewritten in a model's spelling: the file's own cells, and the way back. */
  readonly original?: {
    rows: readonly (readonly string[])[];
    spell(cell: string, column: number): string;
  };
}

export type DecimalMark = "." | ",";
export type DateOrder = "dmy" | "mdy" | "ymd";

/** What a typed file says of a column beyond its cells. */
export interface DeclaredColumn {
  readonly type: "id" | "categorical" | "ordinal" | "text";
  /** An ordinal's levels from lowest to highest, where the file keeps them. */
  readonly levels?: readonly string[];
}

/** What the user's options and the file's format say about how values are spelled. */
export interface SpellingHints {
  readonly missing?: readonly string[];
  readonly notMissing?: readonly string[];
  readonly decimal?: DecimalMark;
  readonly dateOrder?: DateOrder;
  /** The mark to assume when no cell of the table shows it. */
  readonly likelyDecimal?: DecimalMark;
  /** By column name. */
  readonly declared?: ReadonlyMap<string, DeclaredColumn>;
}

/**
 * A table of text cells, whatever its format. Typed values are spelled as a clean CSV file would
 * spell them: numbers as in JavaScript, `true` and `false`, and dates as in ISO 8601.
 */
export interface Table {
  /** The input, as messages should name it. */
  readonly name: string;
  /** The paths read, in order. Empty for standard input and for rows in memory. */
  readonly files: readonly string[];
  /** Distinct and not empty. */
  readonly columns: readonly string[];
  readonly hints: SpellingHints;
  /** What was assumed or left out, for the user to read. Complete after one whole pass. */
  readonly notes: readonly string[];
  /** A pass over all rows. May be called again, except on a stream opened with `onePass`. */
  batches(): AsyncIterable<CellBatch>;
}

/** A whole table in memory: its columns, and its rows as a single batch. */
export interface LoadedTable extends CellBatch, Omit<Table, "batches"> {}

/** `rows.csv, line 12`, to begin a message about a batch's row. */
export function locate(batch: CellBatch, row: number): string {
  return `${batch.source}, ${batch.unit} ${batch.lines[row]}`;
}
