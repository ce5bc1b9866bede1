import type { QueryMemory, Slot } from "../../../kernels/query.js";
import type { WarpShape } from "../../warp.js";
import { clamp } from "../../predictive/laws/numerics.js";

const HEADER_SLOTS = 8;
const FINDER_SLOTS = 8;
const PIECE_SLOTS = 8;
const BUCKETS_PER_PIECE = 8;
/** Nearly all points on the line lie within this, while the outermost knots lie millions away. */
const CORE = 4;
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

/** The ends of the stretch of a spline that holds its CORE, or else of all of it. */
function coreOf({ knots, values }: WarpShape): { knots: number[]; values: number[] } {
  const last = values.length - 1;
  const placeOf = (point: number): [knot: number, value: number] => {
    const value = clamp(point, values[0], values[last]);
    const piece = Math.max(
      values.findLastIndex((start, i) => i < last && start <= value),
      0,
    );
    const share = (value - values[piece]) / (values[piece + 1] - values[piece]);
    return [knots[piece] + share * (knots[piece + 1] - knots[piece]), value];
  };
  const [low, high] = [placeOf(-CORE), placeOf(CORE)];
  if (low[0] < high[0]) return { knots: [low[0], high[0]], values: [low[1], high[1]] };
  return { knots: [knots[0], knots[last]], values: [values[0], values[last]] };
}

/** Cuts the stretch where most keys fall into even buckets, and notes the first piece of each. */
function placeFinder(
  memory: QueryMemory,
  finder: Slot,
  pieces: Slot,
  keys: Float64Array,
  [start, end]: number[],
  endSlopes: number[],
): void {
  const pieceCount = keys.length - 1;
  const lastBucket = BUCKETS_PER_PIECE * pieceCount;
  const bucketsPerUnit = lastBucket / (end - start);
  const guide = memory.allocate(Math.ceil((lastBucket + 2) / 2));
  const { doubles, integers } = memory;
  const bucketOf = (piece: number): number =>
    (clamp(keys[piece], start, end) - start) * bucketsPerUnit + ROUNDER - ROUNDER;
  // A key's piece lies between the entries of its bucket and of the next.
  for (let bucket = 0, piece = 0; bucket <= lastBucket + 1; bucket++) {
    while (piece + 1 < pieceCount && bucketOf(piece + 1) < bucket) piece++;
    integers[2 * guide + bucket] = 8 * (pieces + PIECE_SLOTS * piece);
  }
  doubles.set([keys[0], keys[pieceCount], bucketsPerUnit, ...endSlopes, start, end], finder);
  integers[2 * (finder + FINDER_SLOTS - 1)] = 8 * guide;
}

/** Writes a warp as the kernels read it. `standIns` replace the values at or beyond each bound. */
export function placeShape(memory: QueryMemory, shape: WarpShape, standIns: number[]): Slot {
  const whole = withPieces(shape);
  const { origin, unit, low, high, edge, knots, values, slopes } = whole;
  const core = coreOf(whole);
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
  placeFinder(memory, slot + HEADER_SLOTS, pieces, knots, core.knots, ends);
  placeFinder(memory, pieces - FINDER_SLOTS, pieces, values, core.values, [
    1 / ends[0],
    1 / ends[1],
  ]);
  return slot;
}
