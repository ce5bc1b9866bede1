import type { ColumnCodec } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import type { Context } from "../context.js";
import { featuresOf, kindsOf } from "../kinds.js";
import { refuseListWithPairs, squareTable } from "../pairs.js";

/** The gap between two dates belongs to neither alone, or it would link them in every sample. */
function dependence(context: Context): (first: ColumnCodec, second: ColumnCodec) => number {
  const samples = context.structure.kinds;
  const known = new Map<ColumnCodec, number[][]>();
  const kindsBySample = (column: ColumnCodec): number[][] => {
    const kinds =
      known.get(column) ??
      samples.map((_, sample) => [...kindsOf(context, sample, featuresOf(context, [column]))]);
    known.set(column, kinds);
    return kinds;
  };
  return (first, second) => {
    if (first === second) return 1;
    const others = kindsBySample(second);
    const linked = kindsBySample(first).filter((kinds, sample) =>
      kinds.some((kind) => others[sample].includes(kind)),
    );
    return linked.length / samples.length;
  };
}

export const depprob: Answerer<"depprob"> = (context, { columns, pairs }) => {
  refuseListWithPairs(columns, pairs);
  const measure = dependence(context);
  if (pairs) return { rows: pairs.map(([a, b]) => [a.name, b.name, measure(a, b)]) };
  return squareTable(columns ?? context.codec.columns, ({ name }) => name, measure);
};
