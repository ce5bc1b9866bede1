import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { WarpShape } from "../../warp.js";

const HEADER_SLOTS = 8;
const FINDER_SLOTS = 6;
const PIECE_SLOTS = 8;
const BUCKETS_PER_PIECE = 2;

/** A spline of one knot is a straight line, which the kernels take as a piece like any other. */
function withPieces(shape: WarpShape): WarpShape {
  if (shape.knots.length > 1) return shape;
  const [[knot], [value], [slope]] = [shape.knots, shape.values, shape.slopes];
  return {
    ...shape,
    knots: Float64Array.of(knot, knot + 1),
    values: Float64Array.of(value, value + slope),
    slopes: Float64Array.of(slope, slope),
  };
}

/** Cuts the range of some keys into even buckets, and notes for each the first piece to try. */
function placeFinder(
  memory: QueryMemory,
  finder: Slot,
  pieces: Slot,
  keys: Float64Array,
  endSlopes: number[],
): void {
  const pieceCount = keys.length - 1;
  const lastBucket = BUCKETS_PER_PIECE * pieceCount;
  const bucketsPerUnit = lastBucket / (keys[pieceCount] - keys[0]);
  const guide = memory.allocate(Math.ceil((lastBucket + 1) / 2));
  const { doubles, integers } = memory;
  const positionOf = (piece: number): number => (keys[piece] - keys[0]) * bucketsPerUnit;
  let span = 1;
  for (let bucket = 0, first = 0, last = 0; bucket <= lastBucket; bucket++) {
    while (first + 1 < pieceCount && positionOf(first + 1) < bucket - 0.5) first++;
    while (last + 1 < pieceCount && positionOf(last + 1) <= bucket + 0.5) last++;
    integers[2 * guide + bucket] = first;
    span = Math.max(span, last - first + 1);
  }
  for (let at = 2 * guide; at <= 2 * guide + lastBucket; at++)
    integers[at] = 8 * (pieces + PIECE_SLOTS * Math.min(integers[at], pieceCount - span));
  doubles.set([keys[0], keys[pieceCount], bucketsPerUnit, ...endSlopes], finder);
  integers.set([span, 8 * guide], 2 * (finder + FINDER_SLOTS - 1));
}

/** Writes a warp as the kernels read it. `standIns` replace the values at or beyond each bound. */
export function placeShape(memory: QueryMemory, shape: WarpShape, standIns: number[]): Slot {
  const { origin, unit, low, high, edge, knots, values, slopes } = withPieces(shape);
  const pieceCount = knots.length - 1;
  const slot = memory.allocate(HEADER_SLOTS + 2 * FINDER_SLOTS + PIECE_SLOTS * pieceCount);
  const pieces = slot + HEADER_SLOTS + 2 * FINDER_SLOTS;
  const { doubles } = memory;
  doubles.set([origin, unit, low, high, edge, ...standIns, 1 / unit], slot);
  for (let i = 0, at = pieces; i < pieceCount; i++) {
    const width = knots[i + 1] - knots[i];
    const rise = values[i + 1] - values[i];
    doubles[at++] = knots[i];
    doubles[at++] = values[i];
    doubles[at++] = width;
    doubles[at++] = rise;
    doubles[at++] = 1 / width;
    doubles[at++] = 1 / rise;
    doubles[at++] = (slopes[i] * width) / rise;
    doubles[at++] = (slopes[i + 1] * width) / rise;
  }
  const ends = [slopes[0], slopes[pieceCount]];
  placeFinder(memory, slot + HEADER_SLOTS, pieces, knots, ends);
  placeFinder(memory, pieces - FINDER_SLOTS, pieces, values, [1 / ends[0], 1 / ends[1]]);
  return slot;
}
