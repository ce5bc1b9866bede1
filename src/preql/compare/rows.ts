import { bisectRight, cumsum } from "d3-array";
import { type FeatureRow, readRow } from "../../model/feature-table.js";
import { isCount } from "../../model/feature.js";
import { drawnRows } from "../../model/predictive/drawn-rows.js";
import { Random } from "../../model/random.js";
import type { Context } from "../context.js";
import { spreadRows } from "../stored/chosen.js";
import type { ColumnCodec, FeatureCell, Value } from "../../schema/codec.js";

/** However wide the table, the rows that a figure holds stay within this many features in all. */
const HELD_FEATURES = 4_000_000;

const affordable = ({ codec }: Context, count: number): number =>
  Math.min(count, Math.ceil(HELD_FEATURES / codec.features.length));

/** Rows spread evenly through the table, or through its weight. */
export function realRows(context: Context, most: number): FeatureRow[] {
  const table = context.dataset.table();
  const count = affordable(context, most);
  if (!table.weights) return Array.from(spreadRows(context, count), (row) => readRow(table, row));
  const ends = cumsum(table.weights);
  const stride = ends[ends.length - 1] / count;
  return Array.from({ length: count }, (_, at) =>
    readRow(table, bisectRight(ends, (at + 0.5) * stride)),
  );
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
  const rows = drawnRows(model.given(), featureIds, new Random(seed), affordable(context, most));
  for (const row of rows) codec.settle(row, nothing);
  return rows;
}

/** An observed cell has a number, or else values: its one level, or its words. */
export interface Reading {
  number?: number;
  values: Value[];
}

/** The recording step of a column's numbers, in its own units; 0 where there is none. */
export function stepOf({ codec }: Context, column: ColumnCodec): number {
  const { numeric } = column.target();
  if (!numeric) return 0;
  const { model, step = 0 } = codec.features[numeric.featureId];
  return isCount({ model }) ? 1 : step * Math.abs(numeric.scale);
}

/** Reads real and simulated rows alike; undefined for a gap. */
export function readerOf(
  context: Context,
  column: ColumnCodec,
): (row: FeatureRow) => Reading | undefined {
  const { numeric, words } = column.target();
  const step = stepOf(context, column);
  return (row) => {
    if (!column.isObserved(row)) return undefined;
    const holds = ({ featureId, value }: FeatureCell): boolean => row[featureId] === value;
    if (numeric?.gate.every(holds)) {
      const number = numeric.offset + numeric.scale * row[numeric.featureId];
      return { number: step > 0 ? Math.round(number / step) * step : number, values: [] };
    }
    if (!words?.gate.every(holds)) return { values: [column.decode(row)] };
    return {
      values: words.list.filter((each) => row[each.featureId] === 1).map(({ word }) => word),
    };
  };
}
