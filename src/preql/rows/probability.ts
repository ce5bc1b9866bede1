import { LoomError } from "../../common/errors.js";
import { CellError } from "../../schema/errors.js";
import type { Answerer } from "../answer.js";
import { type Clause, Given } from "../given.js";

/** A set of one has a probability, where the value alone may have a density. */
function asEvent({ column, condition }: Clause): Clause {
  return { column, condition: "value" in condition ? { oneOf: [condition.value] } : condition };
}

export const probability: Answerer<"probability"> = (context, { event, given }) => {
  const { codec } = context;
  if (event.clauses.length === 0) throw new LoomError("The event needs at least one condition.");
  const { evidence } = new Given(codec, event.clauses.map(asEvent));
  const hasDensity = (featureId: number): boolean =>
    codec.features[featureId].model === "nich" &&
    evidence.some(({ values }) => !Number.isNaN(values?.[featureId] ?? NaN));
  const exact = event.columns.find(({ featureIds }) => featureIds.some(hasDensity));
  if (exact) {
    const problem =
      "it has no recording step, so one exact value has no probability. Give a range, or ask `logp` for the density.";
    throw new CellError(exact.name, problem);
  }
  const conditional = context.conditional(given);
  const chance = evidence.length > 0 ? Math.exp(conditional.logProbability(evidence)) : 0;
  return { rows: [[Math.min(chance, 1)]] };
};
