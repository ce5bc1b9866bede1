import { LoomError } from "../../common/errors.js";
import type { CellInput, ColumnCodec, Value } from "../../schema/codec.js";
import { CellError } from "../../schema/errors.js";
import type { Answer, Answerer, Asked } from "../answer.js";
import { describeCondition } from "../conditions.js";
import type { Context } from "../context.js";
import { disagreement, totalVariation } from "../divergence.js";
import type { Clause, Given } from "../given.js";
import { idReader, modelledColumns, type RowBatch } from "../row-batch.js";
import { explainedRows } from "./contributions.js";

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

/** Refuses to explain by both rows and conditions, or by neither. */
export function checkExplained({ rows, given }: Pick<Asked<"explain">, "rows" | "given">): void {
  if (rows && given.clauses.length > 0)
    throw new LoomError(
      "Rows are explained by their own cells. Give rows or conditions, not both.",
    );
  if (!rows && given.clauses.length === 0)
    throw new LoomError("There are no conditions to explain the target by. Give some, or rows.");
}

function explainRows(context: Context, batch: RowBatch, options: Asked<"explain">): Answer {
  const { target } = options;
  const idOf = idReader(context, batch);
  const columns = modelledColumns(context, batch).flatMap(([each]) =>
    each === target ? [] : each,
  );
  const explained = explainedRows(context, batch, options);
  function* rows(): Generator<Value[]> {
    for (const { index, value = null, baseline, prediction, contributions } of explained) {
      const cells = columns.map((column) => contributions.get(column) ?? null);
      yield [idOf(index), context.show(target, value), baseline, prediction, ...cells];
    }
  }
  return { others: columns.map(({ name }) => name), rows: rows() };
}

export const explain: Answerer<"explain"> = (context, options) => {
  const { target, given } = options;
  checkExplained(options);
  if (options.rows) return explainRows(context, options.rows, options);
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
