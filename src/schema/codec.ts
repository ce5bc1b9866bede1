import type { FeatureRow } from "../model/feature-table.js";

/** A cell as answers give it: null when missing, and ISO 8601 text for a date. */
export type Value = string | number | boolean | null;

/** A cell as a caller may give it: text in any usual spelling, or a JavaScript value. */
export type CellInput = Value | undefined | bigint | Date | readonly string[];

/** Limits on a number, a date or an ordered level. */
export interface Range {
  gt?: CellInput;
  gte?: CellInput;
  lt?: CellInput;
  lte?: CellInput;
}

export type CellCondition =
  { value: CellInput } | { oneOf: readonly CellInput[] } | { range: Range } | { missing: true };

/** A feature that holds exactly this code or number. */
export interface FeatureCell {
  featureId: number;
  value: number;
}

/**
 * What is known of one feature: its value, one of several codes (UNSEEN_LEVEL among them), or an
 * interval. A count's interval has whole ends, both included; a real's is already widened to whole
 * recording steps. Ends may be infinite.
 */
export type Constraint =
  | FeatureCell
  | { featureId: number; codes: number[] }
  | { featureId: number; low: number; high: number };

/** Alternatives that exclude each other; each is a conjunction, with a feature at most once. */
export type Alternatives = Constraint[][];

/** A value of a column that has a probability of its own: a level, a label, zero, "missing". */
export interface Outcome {
  value: Value;
  /** All of these hold exactly when the column has this value. */
  cells: FeatureCell[];
  /** Its place among the column's numbers (a spike at zero), or its rank in an ordinal. */
  position?: number;
  /** Stands for every level that training lacked. */
  unseen?: boolean;
}

/** The numbers of a column. A date's number is its days since 1970, and 13% is 0.13. */
export interface NumericPart {
  /** All of these hold exactly when the column has such a number. */
  gate: FeatureCell[];
  /** A gp or nich feature, of which the column's number is `offset + scale × feature`. */
  featureId: number;
  offset: number;
  /** Negative only for a date that is placed before a given one. */
  scale: number;
  isDate: boolean;
  /** Of values that are not bare numbers or dates: "kg", "seconds", "time of day", or "" for `2.2M`. */
  unit?: string;
  /** The least and the greatest value of the feature in the fitted rows, where that is known. */
  span?: readonly [number, number];
  /** The recordable value nearest to a number: on the step and within the bounds. */
  valueOf(number: number): Value;
}

/** All that a column can hold. The outcomes and the numeric part exclude each other. */
export interface Target {
  outcomes: Outcome[];
  numeric?: NumericPart;
  /** Text and tags: where `gate` holds, each word is there or not, by a bb feature of its own. */
  words?: { gate: FeatureCell[]; list: { word: string; featureId: number }[] };
}

/** Carries one modelled column between the user's values and features. */
export interface ColumnCodec {
  readonly name: string;
  /** As schema.csv spells it, such as `optional_real`. */
  readonly type: string;
  /** Every feature that bears on the column. A gap between two dates belongs to both. */
  readonly featureIds: readonly number[];
  /** An empty cell is an observation (optional columns and tags), not an unobserved cell. */
  readonly modelsAbsence: boolean;
  /** Whether the cell is empty or spells a missing value in this column. */
  isMissing(cell: CellInput): boolean;
  /**
   * Overwrites the column's features in `row`. `undefined` always leaves the column unobserved;
   * null and missing-value spellings do unless `modelsAbsence`. A bad cell leaves it unobserved and
   * throws a CellError (an UnknownLevelError for a level that a bounded category lacks).
   */
  encode(cell: CellInput, row: FeatureRow): void;
  /** For a column of one feature alone: what `encode` would write, found more quickly. */
  readonly featureOf?: (cell: CellInput) => number;
  /** Whether the cell names a whole day or month, in a column that records finer times. */
  isPeriod(cell: CellInput): boolean;
  /** Whether `row` says what the column holds, even if that is "missing". */
  isObserved(row: FeatureRow): boolean;
  /** The value that the features stand for, rounded to the step and kept within the bounds. */
  decode(row: FeatureRow): Value;
  /** For a column of one feature alone: the quick way to `decode` many observed cells. */
  readonly decodeEach?: (cells: Float64Array) => Value[];
  /** A value in the user's spelling; empty for null. */
  format(value: Value): string;
  /** False where `logJacobian` is always 0. */
  readonly isRescaled: boolean;
  /** Add it to the log density of the column's features in `row` to get that of the user's value. */
  logJacobian(row: FeatureRow): number;
  /** No alternatives means that the condition cannot hold. Throws a CellError as `encode` does. */
  event(condition: CellCondition): Alternatives;
  /** With `given`, a date is described by its gap to the closest related date that is given. */
  target(given?: FeatureRow): Target;
}
