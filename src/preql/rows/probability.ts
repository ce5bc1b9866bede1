import { LoomError } from "../../common/errors.js";
import { isReal } from "../../model/feature.js";
import type { Evidence } from "../../model/predictive/evidence.js";
import type { ColumnCodec } from "../../schema/codec.js";
import { CellError } from "../../schema/errors.js";
import type { TableCodec } from "../../schema/table-codec.js";
import type { Answerer } from "../answer.js";
import { type Clause, Given } from "../given.js";

/** A set of one has a probability, where the value alone may have a density. */
function asEvent({ column, condition }: Clause): Clause {
  return { column, condition: "value" in condition ? { oneOf: [condition.value] } : condition };
}

/** A date's features overlap, so an event bears only on the one by which the date is predicted. */
function spareFeatures(column: ColumnCodec, given: Given): number[] {
  const { numeric } = column.target(given.fixes(column) ? undefined : given.values);
  if (!numeric?.isDate) return [];
  const needed = [numeric, ...numeric.gate].map(({ featureId }) => featureId);
  return column.featureIds.filter((featureId) => !needed.includes(featureId));
}

function evidenceOf(codec: TableCodec, event: Given, given: Given): Evidence[] {
  const dates = given.clauses.filter(
    ({ column }) =>
      given.fixes(column) && column.target().numeric?.isDate && !event.columns.includes(column),
  );
  const spare = event.columns.flatMap((column) => spareFeatures(column, given));
  return new Given(codec, [...dates, ...event.clauses.map(asEvent)])
    .evidenceAbout(event.columns)
    .map(({ values, events = [] }) => ({
      values,
      events: new Map([...events].filter(([featureId]) => !spare.includes(featureId))),
    }));
}

export const probability: Answerer<"probability"> = (context, { event, given }) => {
  const { codec } = context;
  if (event.clauses.length === 0) throw new LoomError("The event needs at least one condition.");
  for (const warning of event.codeWarnings()) context.warnings.add(warning);
  const evidence = evidenceOf(codec, event, given);
  const hasDensity = (featureId: number): boolean =>
    isReal(codec.features[featureId]) &&
    evidence.some(({ values }) => !Number.isNaN(values?.[featureId] ?? NaN));
  const exact = event.columns.find(({ featureIds }) => featureIds.some(hasDensity));
  if (exact) {
    const problem =
      "it has no recording step, so one exact value has no probability. Give a range, or ask `logp` for the density.";
    throw new CellError(exact.name, problem);
  }
  const conditional = context.conditional(given, event.columns);
  const chance = evidence.length > 0 ? Math.exp(conditional.logProbability(evidence)) : 0;
  return { rows: [[Math.min(chance, 1)]] };
};
