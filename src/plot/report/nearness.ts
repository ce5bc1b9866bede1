import { quantile } from "d3-array";
import { type FeatureRow, readRow } from "../../model/feature-table.js";
import type { Context } from "../../preql/context.js";
import { spreadRows } from "../../preql/stored/chosen.js";
import { readerOf, simulatedRows } from "../../preql/compare/rows.js";

/** Every real row is a candidate, so a large table gets fewer probes. */
const PROBES = { least: 50, most: 500, cells: 1e8 };
/** Numbers are held within this many of their range's width from its start, and labels beyond. */
const FIRST_LABEL = 1e6;

/** For each probe, the distance to the nearest real row. */
export interface Nearness {
  simulated: number[];
  /** Of real rows, each to the nearest other. */
  real: number[];
}

/**
 * Turns a row into a point at which Gower's distance is the mean of the differences, each capped
 * at 1: numbers are in units of their range, and labels and gaps lie at least 1 from all else.
 */
function placerOf(context: Context, real: FeatureRow[]): (row: FeatureRow) => number[] {
  const placers = context.codec.columns.map((column) => {
    const read = readerOf(context, column);
    const numbers = real.flatMap((row) => read(row)?.number ?? []);
    const [low, high] = [0.01, 0.99].map((share) => quantile(numbers, share) ?? 0);
    const codes = new Map<string, number>();
    return (row: FeatureRow): number => {
      const { number, values } = read(row) ?? {};
      if (number !== undefined)
        return Math.min((number - low) / (high - low || 1), FIRST_LABEL - 1);
      const key = values?.join("\0") ?? "\0";
      if (!codes.has(key)) codes.set(key, FIRST_LABEL + codes.size);
      return codes.get(key) as number;
    };
  });
  return (row) => placers.map((place) => place(row));
}

/** `points` holds rows one after another. The row at `skipped` is passed over. */
export function nearestDistance(
  probe: ArrayLike<number>,
  points: Float64Array,
  skipped = -1,
): number {
  const width = probe.length;
  let least = width;
  for (let start = 0; start < points.length; start += width) {
    if (start === skipped * width) continue;
    let distance = 0;
    for (let at = 0; at < width && distance < least; at++)
      distance += Math.min(Math.abs(probe[at] - points[start + at]), 1);
    least = Math.min(least, distance);
  }
  return least / width;
}

export function nearnessOf(context: Context, someReal: FeatureRow[]): Nearness {
  const { columns } = context.codec;
  const table = context.dataset.table();
  const place = placerOf(context, someReal);
  const points = new Float64Array(table.rowCount * columns.length);
  for (let row = 0; row < table.rowCount; row++)
    points.set(place(readRow(table, row)), row * columns.length);

  const count = Math.min(
    Math.max(Math.floor(PROBES.cells / points.length), PROBES.least),
    PROBES.most,
  );
  const spread = [...spreadRows(context, count)];
  // A row that is mostly gaps would match others by chance.
  const filled = spread.filter((row) => {
    const cells = readRow(table, row);
    return 2 * columns.filter((column) => column.isObserved(cells)).length >= columns.length;
  });
  const probes = filled.length > 0 ? filled : spread;
  const simulated = simulatedRows(context, columns, probes.length, 1).map((row, at) => {
    // Without the gaps that real rows have, even a copy would seem far from its original.
    const pattern = readRow(table, probes[at]);
    for (const column of columns) if (!column.isObserved(pattern)) column.encode(undefined, row);
    return nearestDistance(place(row), points);
  });
  return {
    simulated,
    real: probes.map((row) => nearestDistance(place(readRow(table, row)), points, row)),
  };
}
