import { addressOf, FARTHEST, Two } from "./two";

// The warp of src/model/warp.ts, for two numbers at a time. In TypeScript, `logp` of a table of
// reals takes 1.7 to 2.7 times as long.

// Byte offsets in a shape, which `Axis.placeIn` writes.
const ORIGIN = 0;
const INVERSE_UNIT = 8;
const LOW = 16;
const HIGH = 24;
const EDGE = 32;
const REACH = 40;
const LOW_STAND_IN = 48;
const HIGH_STAND_IN = 56;
const LAST_KNOT = 64;
const FIRST_SLOPE = 72;
const LAST_SLOPE = 80;
const PIECE_COUNT = 88;
const PIECES = 96;

// A piece is three pairs: knot and value; 1 / width and rise; its end slopes / its secant.
const SCALES = 16;
const END_SLOPES = 32;
const PIECE_BYTES = 48;

/** Where `warpTwo` leaves its slopes. */
const SLOPES = memory.data(16, 16);

/** The piece of the spline that holds y, found with no branches to mispredict. */
function pieceOf(shape: usize, y: f64): usize {
  let piece = shape + PIECES;
  for (let left = Two.nearest(load<f64>(shape, PIECE_COUNT)); left > 1; left -= left >> 1) {
    const half = <usize>((left >> 1) * PIECE_BYTES);
    piece += half & (<usize>-i32(load<f64>(piece + half) <= y));
  }
  return piece;
}

/** Of two values within the bounds. */
function warpTwo(shape: usize, x: v128): v128 {
  const inverseUnit = Two.at(shape + INVERSE_UNIT);
  let y = f64x2.mul(f64x2.sub(x, Two.at(shape + ORIGIN)), inverseUnit);
  let stretch = Two.one();
  if (load<f64>(shape, LOW) > -Infinity) {
    const pull = f64x2.div(Two.at(shape + REACH), f64x2.sub(x, Two.at(shape + LOW)));
    y = Two.less(y, Two.at(shape + EDGE), pull);
    stretch = Two.multiplyAdd(pull, pull, stretch);
  }
  if (load<f64>(shape, HIGH) < Infinity) {
    const pull = f64x2.div(Two.at(shape + REACH), f64x2.sub(Two.at(shape + HIGH), x));
    y = Two.multiplyAdd(Two.at(shape + EDGE), pull, y);
    stretch = Two.multiplyAdd(pull, pull, stretch);
  }

  const a = inline.always(pieceOf(shape, f64x2.extract_lane(y, 0)));
  const b = inline.always(pieceOf(shape, f64x2.extract_lane(y, 1)));
  const within = f64x2.pmin(f64x2.pmax(Two.at(shape + PIECES), y), Two.at(shape + LAST_KNOT));
  const inverseWidth = Two.gather(a + SCALES, b + SCALES);
  const t = f64x2.mul(f64x2.sub(within, Two.gather(a, b)), inverseWidth);
  const rest = f64x2.sub(Two.one(), t);
  const early = Two.multiplyAdd(Two.gather(a + END_SLOPES, b + END_SLOPES), rest, t);
  const late = Two.multiplyAdd(Two.gather(a + END_SLOPES + 8, b + END_SLOPES + 8), t, rest);
  const risen = f64x2.mul(early, t);
  const damping = f64x2.div(Two.one(), Two.multiplyAdd(late, rest, risen));
  const steepness = f64x2.mul(Two.gather(a + SCALES + 8, b + SCALES + 8), damping);
  const blend = Two.multiplyAdd(late, t, f64x2.mul(early, rest));
  const slope = f64x2.mul(f64x2.mul(steepness, inverseWidth), f64x2.mul(damping, blend));
  v128.store(
    SLOPES,
    f64x2.pmin(f64x2.mul(slope, f64x2.mul(stretch, inverseUnit)), Two.of(f64.MAX_VALUE)),
  );

  // Beyond its ends, the spline is straight.
  const excess = f64x2.sub(y, within);
  const isBelow = f64x2.lt(excess, Two.of(0));
  const endSlope = v128.bitselect(Two.at(shape + FIRST_SLOPE), Two.at(shape + LAST_SLOPE), isBelow);
  const point = Two.multiplyAdd(steepness, risen, Two.gather(a + 8, b + 8));
  return Two.near(Two.multiplyAdd(excess, endSlope, point));
}

export function warpColumn(cells: i32, rows: i32, logSlopes: i32, slot: i32, adds: bool): void {
  const shape = addressOf(slot);
  const kept = i32x4.splat(-i32(adds));
  for (let row = 0; row < rows; row += 2) {
    let x = v128.load(addressOf(cells + row));
    x = v128.bitselect(Two.at(shape + LOW_STAND_IN), x, f64x2.le(x, Two.at(shape + LOW)));
    x = v128.bitselect(Two.at(shape + HIGH_STAND_IN), x, f64x2.ge(x, Two.at(shape + HIGH)));
    const point = inline.always(warpTwo(shape, x));
    v128.store(addressOf(cells + row), point);
    const logSlope = v128.and(Two.log(v128.load(SLOPES)), f64x2.eq(point, point));
    const to = addressOf(logSlopes + row);
    v128.store(to, f64x2.add(v128.and(v128.load(to), kept), logSlope));
  }
}

/** A value beyond the bounds lies farthest out, with a slope of 0. */
export function warpAnywhere(shape: usize, x: v128): v128 {
  const isBelow = f64x2.le(x, Two.at(shape + LOW));
  const isBeyond = v128.or(isBelow, f64x2.ge(x, Two.at(shape + HIGH)));
  const points = inline.always(warpTwo(shape, x));
  v128.store(SLOPES, v128.andnot(v128.load(SLOPES), isBeyond));
  const ends = v128.bitselect(Two.of(-FARTHEST), Two.of(FARTHEST), isBelow);
  return v128.bitselect(ends, points, isBeyond);
}

export function warpValue(shapes: i32, partCount: i32, value: f64, parts: i32): void {
  for (let part = 0; part < partCount; part++) {
    const shape = addressOf(load<i32>(addressOf(shapes) + 4 * part));
    const points = inline.always(warpAnywhere(shape, Two.of(value)));
    v128.store(addressOf(parts + 4 * part), v128.load64_lane(SLOPES, points, 1), 16);
  }
}
