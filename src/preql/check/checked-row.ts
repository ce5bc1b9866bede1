import type { RuleRow, TableRule } from "../../rules/rule.js";
import type { MixtureRow } from "./mixture-row.js";
import type { Entry, WrittenColumn } from "./written-column.js";

/** A row that is being judged. Lists go by the position of a column in the fitted table. */
export interface CheckedRow {
  /** Undefined where a new row lacks the column. */
  cells: readonly (Entry | undefined)[];
  readings: RuleRow;
  broken: readonly TableRule[];
  /** Each cell's lift, as found for many rows at once. */
  lifts: readonly number[];
  mixture: MixtureRow;
  /** It is not one of the fitted rows. */
  isNew: boolean;
  /** Dates and counters that have passed the end of the fitted ones. */
  movedOn: readonly WrittenColumn[];
}
