import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { WarpShape } from "../../warp.js";

const HEADER_SLOTS = 8;
const FINDER_SLOTS = 6;
const PIECE_SLOTS = 8;
const BUCKETS_PER_PIECE = 4;
/** Adding and subtracting it rounds exactly as the kernels do. */
const ROUNDER = 1.5 * 2 ** 52;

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
  const guide = memory.allocate(Math.ceil((lastBucket + 2) / 2));
  const { doubles, integers } = memory;
  const bucketOf = (piece: number): number =>
    (keys[piece] - keys[0]) * bucketsPerUnit + ROUNDER - ROUNDER;
  // A key's piece lies between the entries of its bucket and of the next.
  for (let bucket = 0, piece = 0; bucket <= lastBucket + 1; bucket++) {
    while (piece + 1 < pieceCount && bucketOf(piece + 1) < bucket) piece++;
    integers[2 * guide + bucket] = 8 * (pieces + PIECE_SLOTS * piece);
  }
  doubles.set([keys[0], keys[pieceCount], bucketsPerUnit, ...endSlopes], finder);
  integers[2 * (finder + FINDER_SLOTS - 1)] = 8 * guide;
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
    doubles[at++] = 1 / width;
    doubles[at++] = rise;
    doubles[at++] = width;
    doubles[at++] = 1 / rise;
    doubles[at++] = (slopes[i] * width) / rise;
    doubles[at++] = (slopes[i + 1] * width) / rise;
  }
  const ends = [slopes[0], slopes[pieceCount]];
  placeFinder(memory, slot + HEADER_SLOTS, pieces, knots, ends);
  placeFinder(memory, pieces - FINDER_SLOTS, pieces, values, [1 / ends[0], 1 / ends[1]]);
  return slot;
}
