/** A position is a value's place in its column's order: a number, a date's days, or a level's rank. */
import type { FeatureRow } from "../model/feature-table.js";
import type { ColumnCodec } from "../schema/codec.js";
import type { Forecast } from "./forecast.js";

/** Reads the column's position in an encoded row; NaN for a gap or a label. */
export function positionReader(column: ColumnCodec): (row: FeatureRow) => number {
  const { numeric, outcomes } = column.target();
  const ranks = new Map(outcomes.map(({ value, position }) => [value, position]));
  return (row) =>
    numeric?.gate.every(({ featureId, value }) => row[featureId] === value)
      ? numeric.offset + numeric.scale * row[numeric.featureId]
      : (ranks.get(column.decode(row)) ?? NaN);
}

/** The probability of a recorded position below `low`, and that of one up to and including `high`. */
export function cumulativeAround(
  { chances, curve }: Forecast,
  low: number,
  high = low,
): [below: number, through: number] {
  let [below, through] = [0, 0];
  for (const { position = NaN, probability } of chances) {
    if (position < low) below += probability;
    if (position <= high) through += probability;
  }
  if (!curve) return [below, through];
  // A recorded number stands for the step around it.
  const [start, end] = curve.isWhole
    ? [Math.ceil(low) - 1, Math.floor(high)]
    : [low - curve.step / 2, high + curve.step / 2];
  return [
    below + curve.probability * curve.cdf(start),
    through + curve.probability * curve.cdf(end),
  ];
}
