import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Context } from "../context.js";
import { sortedNumbers, type Tally, tallyOf, weightedMedian } from "../tally.js";
import type { ColumnSummary } from "./types.js";

const COMMONEST = 3;

function numberStatistics(column: ColumnCodec, tally: Tally): Partial<ColumnSummary> {
  const { numeric } = column.target();
  const sorted = numeric ? sortedNumbers(tally) : [];
  if (!numeric || sorted.length === 0) return {};
  const total = sorted.reduce((sum, [, amount]) => sum + amount, 0);
  const average = (term: (number: number) => number): number =>
    sorted.reduce((sum, [number, amount]) => sum + (amount / total) * term(number), 0);
  const mean = average((number) => number);
  const valueOf = (number = NaN): Value => (numeric.isDate ? numeric.valueOf(number) : number);
  return {
    min: valueOf(sorted[0][0]),
    median: valueOf(weightedMedian(sorted)),
    max: valueOf(sorted[sorted.length - 1][0]),
    mean: valueOf(mean),
    standardDeviation: Math.sqrt(average((number) => (number - mean) ** 2)),
  };
}

export function summarizeColumns(context: Context): ColumnSummary[] {
  const { dataset, codec } = context;
  const total =
    dataset.table().weights?.reduce((sum, weight) => sum + weight, 0) ?? dataset.rowCount;
  return dataset.transforms.columns.map(({ name, type }) => {
    const column = codec.find(name);
    if (!column) return { name, type };
    const tally = tallyOf(context, column);
    const filled = tally.observed - (tally.outcomes.get(null) ?? 0);
    const labels = [...tally.outcomes, ...tally.words].filter(([value]) => value !== null);
    return {
      name,
      type,
      missing: total - filled,
      distinct: labels.length + tally.numbers.size,
      commonest: labels
        .sort((a, b) => b[1] - a[1])
        .slice(0, COMMONEST)
        .map(([value, amount]) => ({ value, share: amount / filled })),
      ...numberStatistics(column, tally),
    };
  });
}
