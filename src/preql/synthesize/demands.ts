/** The conditions of `given`, as tests of finished cells. */
import { LoomError } from "../../common/errors.js";
import { quote } from "../../common/wording.js";
import type { FeatureRow } from "../../model/feature-table.js";
import type { Constraint, Value } from "../../schema/codec.js";
import { CellError } from "../../schema/errors.js";
import { describeCondition } from "../conditions.js";
import type { Context } from "../context.js";
import type { Given } from "../given.js";
import type { RealTable } from "./real-table.js";

export interface Demand {
  /** As the command line would take it. */
  text: string;
  /** Of a column that is given one value. */
  reading?: Value;
  isMet(reading: Value): boolean;
}

function keeps(row: FeatureRow, constraint: Constraint): boolean {
  const x = row[constraint.featureId];
  if ("codes" in constraint) return constraint.codes.includes(x);
  return "value" in constraint
    ? x === constraint.value
    : x >= constraint.low && x <= constraint.high;
}

/** By the table's column. Refuses a value that could not be given out. */
export function demandsOf(context: Context, table: RealTable, given: Given): Map<number, Demand> {
  const demands = new Map<number, Demand>();
  for (const { column, condition } of given.clauses) {
    const at = table.columns.findIndex((each) => each?.name === column.name);
    const real = table.columns[at];
    if (!real) continue;
    const text = describeCondition(column.name, condition);
    const reading = given.fixes(column) ? real.reader.read(given.cellOf(column)) : undefined;
    if (real.form?.isPersonal && reading !== null)
      throw new LoomError(`${quote(real.name)} is made up in every row, so it cannot be given.`);
    if (reading !== undefined) {
      if (!real.allows(reading)) {
        const fault = real.pool && typeof reading === "number" ? "go as far as" : "have";
        throw new LoomError(
          `Fewer than ${table.k} real rows ${fault} ${text}, so it would point at them. Widen the condition, or lower --min-count.`,
        );
      }
      demands.set(at, { text, reading, isMet: (each) => each === reading });
      continue;
    }
    const [event, row] = [column.event(condition), context.codec.blankRow()];
    const isMet = (each: Value): boolean => {
      if (real.levels[real.codeOf(each)].pattern !== undefined) return false;
      try {
        column.encode(real.isDate ? real.reader.valueOf(each) : each, row);
      } catch (error) {
        if (error instanceof CellError) return false;
        throw error;
      }
      return event.some((all) => all.every((constraint) => keeps(row, constraint)));
    };
    demands.set(at, { text, isMet });
  }
  return demands;
}
