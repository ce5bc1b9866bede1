import type { ColumnCodec, Value } from "../../schema/codec.js";
import type { Context } from "../context.js";
import { medianOf, type Tally, tallyOf } from "../tally.js";
import type { ColumnSummary } from "./types.js";

const COMMONEST = 3;

function numberStatistics(column: ColumnCodec, tally: Tally): Partial<ColumnSummary> {
  const { numeric } = column.target();
  const { points, amounts } = tally.ordered;
  if (!numeric || points.length === 0) return {};
  let [total, mean, variance] = [0, 0, 0];
  for (let i = 0; i < points.length; i++) total += amounts[i];
  for (let i = 0; i < points.length; i++) mean += (amounts[i] / total) * points[i];
  // The squares of huge values are beyond a double.
  const unit = Math.max(-points[0], points[points.length - 1]) > 1e150 ? 2 ** 600 : 1;
  for (let i = 0; i < points.length; i++)
    variance += (amounts[i] / total) * (points[i] / unit - mean / unit) ** 2;
  const valueOf = (number = NaN): Value => (numeric.isDate ? numeric.valueOf(number) : number);
  return {
    min: valueOf(points[0]),
    median: valueOf(medianOf(tally.ordered)),
    max: valueOf(points.at(-1)),
    mean: valueOf(mean),
    standardDeviation: unit * Math.sqrt(variance),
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
    const { outcomes } = column.target();
    const ranked = new Set(
      outcomes.flatMap(({ value, position }) => (position === undefined ? [] : [value])),
    );
    return {
      name,
      type,
      missing: total - filled,
      distinct: labels.filter(([value]) => !ranked.has(value)).length + tally.ordered.points.length,
      commonest: labels
        .sort((a, b) => b[1] - a[1])
        .slice(0, COMMONEST)
        .map(([value, amount]) => ({ value, share: amount / filled })),
      ...numberStatistics(column, tally),
    };
  });
}
