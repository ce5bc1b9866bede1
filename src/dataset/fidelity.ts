/** Raise this when the comparison changes, so that stored results are measured anew. */
export const FIDELITY_METHOD = 2;

/** A column, or a pair of columns, whose shares in the model are not those in the table. */
export interface Miss {
  columns: string[];
  /** The total variation between the binned shares, less what sampling noise gives on average. */
  gap: number;
  /** How many times over the limit it is, by that gap or by that of one small group of rows. */
  severity: number;
  /** The clearest case: among the rows where `given` holds, the share that has `event`. */
  example: { given: string | null; event: string; rows: number; model: number };
}

/** How well the model reproduces the table that it was fitted to. */
export interface Fidelity {
  /** How many were compared. */
  columns: number;
  pairs: number;
  /** The worst first. */
  misses: Miss[];
}
