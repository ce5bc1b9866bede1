import { sum, upTo } from "../../common/numbers.js";
import { type FeatureRow, readRow } from "../../model/feature-table.js";
import { isCount } from "../../model/feature.js";
import { drawnRows } from "../../model/predictive/drawn-rows.js";
import { Random } from "../../model/random.js";
import type { ColumnCodec, FeatureCell, Value } from "../../schema/codec.js";
import type { Context } from "../context.js";

/** However wide the table, a set of rows stays within this many features in all. */
const HELD_FEATURES = 4_000_000;

export const affordableRows = ({ codec }: Context, count: number): number =>
  Math.min(count, Math.ceil(HELD_FEATURES / codec.features.length));

/**
 * One row from each of equal stretches of the table, or of its weight. Its place in the stretch is
 * drawn, since a fixed stride could fall in step with rows that come in turns.
 */
export function realPositions(context: Context, most: number): number[] {
  const { weights, rowCount } = context.dataset.table();
  const count = Math.min(affordableRows(context, most), weights ? Infinity : rowCount);
  const stride = (weights ? sum(weights) : rowCount) / count;
  const random = new Random(0);
  let [row, end] = [0, weights?.[0] ?? 1];
  return upTo(count).map((at) => {
    const place = (at + random.uniform()) * stride;
    while (end <= place && row + 1 < rowCount) {
      row++;
      end += weights?.[row] ?? 1;
    }
    return row;
  });
}

export function realRows(context: Context, most: number): FeatureRow[] {
  const table = context.dataset.table();
  return realPositions(context, most).map((row) => readRow(table, row));
}

export function simulatedRows(
  context: Context,
  columns: readonly ColumnCodec[],
  most: number,
  seed: number,
): FeatureRow[] {
  const { codec, model } = context;
  const nothing = codec.blankRow();
  const featureIds = [...new Set(columns.flatMap((column) => column.featureIds))];
  const rows = drawnRows(
    model.given(),
    featureIds,
    new Random(seed),
    affordableRows(context, most),
  );
  for (const row of rows) codec.settle(row, nothing);
  return rows;
}

/** An observed cell has a number, or else values: its one level, or its words. */
export interface Reading {
  number?: number;
  values: Value[];
}

/** The recording step of a column's numbers, in its own units; 0 where there is none. */
export function stepOf({ codec }: Pick<Context, "codec">, column: ColumnCodec): number {
  const { numeric } = column.target();
  if (!numeric) return 0;
  const { model, step = 0 } = codec.features[numeric.featureId];
  return isCount({ model }) ? 1 : step * Math.abs(numeric.scale);
}

/** Reads real and simulated rows alike; undefined for a gap. */
export function readerOf(
  context: Pick<Context, "codec">,
  column: ColumnCodec,
): (row: FeatureRow) => Reading | undefined {
  const { numeric, words } = column.target();
  const step = stepOf(context, column);
  return (row) => {
    if (!column.isObserved(row)) return undefined;
    const holds = ({ featureId, value }: FeatureCell): boolean => row[featureId] === value;
    if (numeric?.gate.every(holds)) {
      const number = numeric.offset + numeric.scale * row[numeric.featureId];
      if (!numeric.isDate) return { number: Number(numeric.valueOf(number)), values: [] };
      return { number: step > 0 ? Math.round(number / step) * step : number, values: [] };
    }
    if (!words?.gate.every(holds)) return { values: [column.decode(row)] };
    return {
      values: words.list.filter((each) => row[each.featureId] === 1).map(({ word }) => word),
    };
  };
}
