import type { ColumnType } from "../types.js";

/** A number fixes a parameter; a distribution is the prior under which it is learned. */
export type CodebookPrior =
  | number
  | { family: "normal"; mean: number; deviation: number }
  | { family: "log_normal"; median: number; log_deviation: number }
  | { family: "gamma"; shape: number; rate: number }
  | { family: "inverse_gamma"; shape: number; scale: number }
  | { family: "beta"; alpha: number; beta: number };

/** A column in a codebook. Whatever is left out is guessed from the rows. */
export interface CodebookColumn {
  name: string;
  /** `gp` is a count that stays Poisson. */
  type?: ColumnType | "gp";
  /** All the levels: an ordinal's from lowest to highest, a boolean's false and then true. */
  levels?: (string | number)[];
  /** What a mixed column holds besides its numbers or levels. */
  labels?: string[];
  /** Numbers or dates that are modelled as labels, such as 999; `[]` says that there are none. */
  codes?: (string | number)[];
  /** The unit of its numbers, such as `kg`. For a duration, whether `1:30` is `m:ss` or `h:mm`. */
  unit?: string;
  /** The zone of its local time, such as `Europe/Paris` or `+10:00`. */
  zone?: string;
  /** The least and the greatest value that can be recorded; null for none. */
  lower?: number | null;
  upper?: number | null;
  /** Values are recorded as multiples of this. */
  step?: number;
  /** More spellings of a missing value. */
  missing?: (string | number)[];
  /** Models whether the column has a value, as the type `optional_TYPE` does. */
  missing_not_at_random?: boolean;
  /** The weight of a row by its level here, or weights under which all levels count the same. */
  weights?: Record<string, number> | "balance";
  prior?: Record<string, CodebookPrior>;
  warp?: "none" | "log";
  /** Reals with one label are jointly Gaussian within a group; false keeps a real on its own. */
  block?: string | false;
  notes?: string;
  /** Why loom chose as it did. Not read back. */
  remarks?: string[];
}

/** The prior on a partition: of features into kinds, or of rows into groups. */
export interface CodebookProcess {
  process?: "dirichlet" | "pitman_yor";
  alpha?: CodebookPrior;
  discount?: CodebookPrior;
}

/** A codebook as its YAML or JSON file holds it. */
export interface CodebookContent {
  columns: CodebookColumn[];
  /** What becomes of the columns that are not listed. By default they are left out. */
  others?: "unused" | "guess";
  kinds?: CodebookProcess;
  groups?: CodebookProcess;
  /** Rules to add to those that are found, such as `leave >= arrive`, and found ones to veto. */
  rules?: { add?: string[]; veto?: string[] | "all" };
  notes?: string;
}
