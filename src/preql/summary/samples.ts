import { sum } from "../../common/numbers.js";
import { readRow } from "../../model/feature-table.js";
import { logPartitionPrior } from "../../model/pitman-yor.js";
import { Context } from "../context.js";
import { disagreement } from "../divergence.js";
import { Forecast } from "../forecast.js";
import { storedTarget } from "../stored/cell.js";
import { spreadRows } from "../stored/chosen.js";
import { finalScores, trendOf } from "./trace.js";
import type { SampleSummary } from "./types.js";

/** The summary follows every `loom run`, so it looks at a bounded part of the table. */
const SCORED_CELLS = 20_000;
const PREDICTED_CELLS = 100;

export function summarizeSamples(context: Context): SampleSummary[] {
  const { dataset, codec, session, structure } = context;
  const table = dataset.table();
  const rows = spreadRows(context, Math.ceil(SCORED_CELLS / codec.features.length));
  const jacobian = rows.reduce((total, row) => total + codec.logJacobian(readRow(table, row)), 0);
  return context.sampleNumbers.map((number, sample) => {
    const { training } = new Context(session, [number], {});
    const logps = training.heldOutLogProbabilities([[...codec.features.keys()]], rows);
    const scores = finalScores(dataset.sampleLog?.(number) ?? []);
    const trend = trendOf(scores, dataset.rowCount);
    const { kinds } = dataset.samples[dataset.sampleNumbers.indexOf(number)];
    return {
      sample: number,
      kinds: structure.kinds[sample].map(({ featureCount, groupSizes }) => ({
        features: featureCount,
        groups: groupSizes.length,
      })),
      score: scores.at(-1) ?? null,
      partitionScore: sum(kinds.map((kind) => logPartitionPrior(kind.clustering, kind.groupSizes))),
      logp: logps.reduce((total, logp) => total + (logp || 0), jacobian) / Math.max(rows.length, 1),
      trend,
      converged: trend === "unknown" ? null : trend === "level",
    };
  });
}

/** Over cells that are spread through the rows and the columns. */
export function meanUncertainty(context: Context): number {
  const { columns } = context.codec;
  const stored = context.training;
  const rows = spreadRows(context, PREDICTED_CELLS);
  const stride = Math.max(columns.length / rows.length, 1);
  const total = rows.reduce((partial, row, index) => {
    const column = columns[Math.floor(index * stride) % columns.length];
    const target = storedTarget(context, row, column);
    return (
      partial +
      (disagreement(new Forecast(column, stored.heldOut(row, column.featureIds), target)) ?? 0)
    );
  }, 0);
  return total / Math.max(rows.length, 1);
}
