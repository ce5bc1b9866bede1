/** A cell of a result. Null, undefined and NaN are missing. */
export type OutputCell = string | number | boolean | bigint | Date | null | undefined;
export type OutputRows = readonly (readonly OutputCell[])[];

export interface OutputTable {
  readonly columns: readonly string[];
  readonly batches: Iterable<OutputRows> | AsyncIterable<OutputRows>;
  /** The cells are the user's own, so those that could call nothing in a spreadsheet get no apostrophe. */
  readonly isCopy?: boolean;
}

/** Some rows of a column, for a format that states its types. */
export interface TypedColumn {
  readonly name: string;
  readonly type: "string" | "double" | "integer" | "boolean" | "timestamp";
  /** Null where missing. */
  readonly values: OutputCell[];
}

/** Turns a table into the pieces of a file. */
export type Encoder = (table: OutputTable) => AsyncIterable<string | Uint8Array>;
