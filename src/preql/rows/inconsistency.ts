import type { TableCodec } from "../../schema/table-codec.js";
import type { Answerer } from "../answer.js";
import type { Given } from "../given.js";
import { scoreEach } from "./scoring.js";

/** The features of each column that is not given. The gap between two dates is counted once. */
function featureSets(codec: TableCodec, given: Given): number[][] {
  const counted = new Set<number>();
  return codec.columns.map(({ featureIds }) =>
    featureIds.filter(
      (id) => Number.isNaN(given.values[id]) && !counted.has(id) && counted.add(id),
    ),
  );
}

/** Jacobians are left out, as they cancel in each difference. */
export const inconsistency: Answerer<"inconsistency"> = (context, options) => {
  const { given } = options;
  const conditional = context.conditional(given, given.columns);
  const unconditional = context.model.given();
  const byColumn = featureSets(context.codec, given);
  const sets = given.clauses.length > 0 ? [byColumn.flat()] : byColumn;
  return scoreEach(context, options, (table) => {
    const clash = conditional.logProbabilities(table).map((together) => -together);
    for (const featureIds of sets) {
      const apart = unconditional.logProbabilities(table, { featureIds });
      apart.forEach((score, row) => (clash[row] += score));
    }
    return clash;
  });
};
