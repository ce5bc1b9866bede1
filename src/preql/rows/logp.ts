import { type FeatureRow, type FeatureTable, readRow } from "../../model/feature-table.js";
import type { Value } from "../../schema/codec.js";
import type { Answerer } from "../answer.js";
import { scoreEach } from "./scoring.js";

export const logp: Answerer<"logp"> = (context, options) => {
  const { codec } = context;
  const { given, scaled } = options;
  const conditional = context.conditional(given, given.columns);
  const givenJacobian = codec.logJacobian(given.values);
  const open = codec.columns.filter((column) => !given.fixes(column));
  const inUserTerms = (score: number, row: FeatureRow): number =>
    scaled
      ? score / Math.max(open.filter((column) => column.isObserved(row)).length, 1)
      : score + codec.logJacobian(row) - givenJacobian;
  const isPlain = !scaled && !codec.columns.some((column) => column.isRescaled);
  const row = codec.blankRow();
  const score = (table: FeatureTable): Float64Array => {
    const scores = conditional.logProbabilities(table, { scaled });
    return isPlain
      ? scores
      : scores.map((score, at) => inUserTerms(score, readRow(table, at, row)));
  };
  const omissions = (table: FeatureTable, at: number): Value[] => {
    readRow(table, at, row);
    return [open.flatMap((column) => (column.isObserved(row) ? [] : column.name)).join(", ")];
  };
  return scoreEach(context, options, score, options.omitted ? omissions : undefined);
};
