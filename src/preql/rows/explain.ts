import { LoomError } from "../../common/errors.js";
import type { CellInput, ColumnCodec, Value } from "../../schema/codec.js";
import { CellError } from "../../schema/errors.js";
import type { Answerer, Asked } from "../answer.js";
import { describeCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { disagreement, totalVariation } from "../divergence.js";
import type { Clause, Given } from "../given.js";

type Measure = (given: Given) => number;

function surprisalOf(context: Context, target: ColumnCodec, value: CellInput): Measure {
  return (given) => {
    const row = given.values.slice();
    target.encode(value, row);
    if (!target.isObserved(row)) throw new CellError(target.name, "the value to explain is empty.");
    return -context.forecast(target, given).logProbability(row);
  };
}

function measureOf(
  context: Context,
  { target, given, measure }: Asked<"explain">,
  value: CellInput,
): Measure {
  if (measure === "uncertainty") {
    if (context.sampleNumbers.length < 2)
      throw new LoomError("Uncertainty needs two samples or more.");
    return (remaining) => disagreement(context.forecast(target, remaining)) ?? 0;
  }
  const surprisal = surprisalOf(context, target, value);
  const baseline = measure === "inconsistency" ? surprisal(given.without(...given.columns)) : 0;
  return (remaining) => surprisal(remaining) - baseline;
}

function* dropGreedily(
  given: Given,
  measure: Measure,
): Generator<Clause & { before: number; after: number }> {
  let remaining = given;
  let before = measure(given);
  while (remaining.clauses.length > 0) {
    const best = remaining.clauses
      .map((clause) => ({ ...clause, before, after: measure(remaining.without(clause.column)) }))
      .reduce((lowest, each) => (each.after < lowest.after ? each : lowest));
    yield best;
    remaining = remaining.without(best.column);
    before = best.after;
  }
}

export const explain: Answerer<"explain"> = (context, options) => {
  const { target, given } = options;
  if (given.clauses.length === 0)
    throw new LoomError("There are no conditions to explain the target by.");
  const full = context.forecast(target, given);
  const value = options.value === undefined ? full.predict().value : options.value;
  const steps = dropGreedily(given, measureOf(context, options, value));
  const rows = Array.from(steps, ({ column, condition, before, after }): Value[] => {
    const without = context.forecast(target, given.without(column));
    const prediction = context.show(target, without.predict().value);
    return [
      column.name,
      describeCondition(column.name, condition),
      totalVariation(full, without),
      prediction,
      before,
      after,
    ];
  });
  return { rows };
};
