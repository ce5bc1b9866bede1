import { bisectRight, quantileSorted } from "d3-array";
import type { FeatureRow } from "../../model/feature-table.js";
import type { Context } from "../../preql/context.js";
import type { Forecast } from "../../preql/forecast.js";
import type { ColumnCodec, Value } from "../../schema/codec.js";
import { readerOf } from "../../preql/compare/rows.js";

/** A column's distribution, whether it was counted in rows or predicted. */
export interface Spread {
  /** Of levels, words, zero and missing. */
  chances: Map<Value, number>;
  numbers?: { probability: number; cdf(number: number): number; quantile(share: number): number };
}

export function spreadOfForecast({ chances, words, curve }: Forecast): Spread {
  const ofWords = (words?.list ?? []).map(
    ({ word, probability }) => [word, probability * (words?.probability ?? 1)] as const,
  );
  const ofValues = chances.map(({ value, probability }) => [value, probability] as const);
  return { chances: new Map<Value, number>([...ofValues, ...ofWords]), numbers: curve };
}

/** Among the rows in which the column is observed. */
export function spreadOfRows(context: Context, column: ColumnCodec, rows: FeatureRow[]): Spread {
  const readings = rows.map(readerOf(context, column)).filter((each) => each !== undefined);
  const chances = new Map<Value, number>();
  for (const { values } of readings)
    for (const value of values) chances.set(value, (chances.get(value) ?? 0) + 1 / readings.length);
  const sorted = Float64Array.from(readings.flatMap(({ number }) => number ?? [])).sort();
  if (sorted.length === 0) return { chances };
  const numbers = {
    probability: sorted.length / readings.length,
    cdf: (number: number) => bisectRight(sorted, number) / sorted.length,
    quantile: (share: number) => quantileSorted(sorted as unknown as number[], share) ?? NaN,
  };
  return { chances, numbers };
}
