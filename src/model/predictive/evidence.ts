import type { FeatureRow } from "../feature-table.js";
import type { Interval } from "../feature.js";

/**
 * A feature lies in one of these closed intervals, whose ends may be infinite. For codes and
 * counts they stand for the whole numbers within them.
 */
export type FeatureEvent = readonly Interval[];

/** What is known of one row. All of it holds at once. */
export interface Evidence {
  values?: FeatureRow;
  /** By feature id. */
  events?: ReadonlyMap<number, FeatureEvent>;
}

/** Evidence, or a list of alternatives of which exactly one holds. */
export type Condition = Evidence | readonly Evidence[];

/** The event that a code or a count is one of `values`. */
export function oneOf(values: Iterable<number>): FeatureEvent {
  return Array.from(values, (value) => ({ low: value, high: value }));
}
