import { FARTHEST, Two } from "./lanes";

// Byte offsets in a shape, which src/model/predictive/models/axis-layout.ts writes.
export const ORIGIN = 0;
export const UNIT = 8;
export const LOW = 16;
export const HIGH = 24;
export const EDGE = 32;
export const LOW_STAND_IN = 40;
export const HIGH_STAND_IN = 48;
const INVERSE_UNIT = 56;
const KNOT_FINDER = 64;
const VALUE_FINDER = 112;

// In a finder.
const FIRST = 0;
const LAST = 8;
const BUCKETS_PER_UNIT = 16;
const FIRST_SLOPE = 24;
const LAST_SLOPE = 32;
const SPAN = 40;
const GUIDE = 44;

const PIECE_BYTES = 64;

/** The warp of src/model/warp.ts and its inverse, for two numbers at a time. */
export class Shape {
  /** The warped values of an x within the bounds. Stores their slopes. */
  @inline
  static warp(shape: usize, x: v128, slopes: usize): v128 {
    const one = Two.of(1);
    const inverseUnit = Two.at(shape + INVERSE_UNIT);
    const edge = Two.at(shape + EDGE);
    const reach = f64x2.mul(edge, Two.at(shape + UNIT));
    let y = f64x2.mul(f64x2.sub(x, Two.at(shape + ORIGIN)), inverseUnit);
    let opening = one;
    if (load<f64>(shape, LOW) > -Infinity) {
      const pull = f64x2.div(reach, f64x2.sub(x, Two.at(shape + LOW)));
      y = f64x2.sub(y, f64x2.mul(edge, pull));
      opening = Two.multiplyAdd(pull, pull, opening);
    }
    if (load<f64>(shape, HIGH) < Infinity) {
      const pull = f64x2.div(reach, f64x2.sub(Two.at(shape + HIGH), x));
      y = Two.multiplyAdd(edge, pull, y);
      opening = Two.multiplyAdd(pull, pull, opening);
    }

    const finder = shape + KNOT_FINDER;
    const held = Shape.held(finder, y);
    const a = Shape.pieceOf(finder, f64x2.extract_lane(held, 0), 0);
    const b = Shape.pieceOf(finder, f64x2.extract_lane(held, 1), 0);
    const inverseWidth = Two.gather(a + 32, b + 32);
    const rise = Two.gather(a + 24, b + 24);
    const before = Two.gather(a + 48, b + 48);
    const t = f64x2.mul(f64x2.sub(held, Two.gather(a, b)), inverseWidth);
    const rest = f64x2.sub(one, t);
    const early = Two.multiplyAdd(before, rest, t);
    const late = Two.multiplyAdd(Two.gather(a + 56, b + 56), t, rest);
    const risen = f64x2.mul(early, t);
    const damping = f64x2.div(one, Two.multiplyAdd(late, rest, risen));
    const steepness = f64x2.mul(rise, damping);
    const blend = Two.multiplyAdd(late, t, f64x2.mul(early, rest));
    const slope = f64x2.mul(f64x2.mul(steepness, inverseWidth), f64x2.mul(damping, blend));
    const whole = f64x2.mul(slope, f64x2.mul(opening, inverseUnit));
    v128.store(slopes, f64x2.pmin(Two.of(f64.MAX_VALUE), whole));
    const point = Two.multiplyAdd(steepness, risen, Two.gather(a + 8, b + 8));
    return Two.within(f64x2.add(point, Shape.beyond(finder, f64x2.sub(y, held))), FARTHEST);
  }

  /** The inverse of the spline alone. */
  @inline
  static unbend(shape: usize, z: v128): v128 {
    const one = Two.of(1);
    const finder = shape + VALUE_FINDER;
    const held = Shape.held(finder, z);
    const a = Shape.pieceOf(finder, f64x2.extract_lane(held, 0), 8);
    const b = Shape.pieceOf(finder, f64x2.extract_lane(held, 1), 8);
    const share = f64x2.mul(f64x2.sub(held, Two.gather(a + 8, b + 8)), Two.gather(a + 40, b + 40));
    const rest = f64x2.sub(one, share);
    const twice = f64x2.add(share, share);
    const tilt = f64x2.sub(
      f64x2.mul(Two.gather(a + 48, b + 48), rest),
      f64x2.mul(Two.gather(a + 56, b + 56), share),
    );
    const square = Two.multiplyAdd(tilt, tilt, f64x2.mul(twice, f64x2.add(rest, rest)));
    const root = f64x2.sqrt(f64x2.pmax(square, Two.of(0)));
    const t = f64x2.div(twice, f64x2.add(f64x2.add(tilt, twice), root));
    const y = Two.multiplyAdd(t, Two.gather(a + 16, b + 16), Two.gather(a, b));
    return f64x2.add(y, Shape.beyond(finder, f64x2.sub(z, held)));
  }

  /** Within the spline's ends; NaN becomes the first. */
  @inline
  private static held(finder: usize, key: v128): v128 {
    return f64x2.pmin(f64x2.pmax(Two.at(finder + FIRST), key), Two.at(finder + LAST));
  }

  @inline
  private static beyond(finder: usize, excess: v128): v128 {
    const isBelow = f64x2.lt(excess, Two.of(0));
    const slope = v128.bitselect(
      Two.at(finder + FIRST_SLOPE),
      Two.at(finder + LAST_SLOPE),
      isBelow,
    );
    return f64x2.mul(excess, slope);
  }

  /** The key's bucket leaves a few pieces, which are searched with no branches to mispredict. */
  @inline
  private static pieceOf(finder: usize, key: f64, field: usize): usize {
    const position = (key - load<f64>(finder, FIRST)) * load<f64>(finder, BUCKETS_PER_UNIT);
    let piece = load<usize>(load<usize>(finder, GUIDE) + 4 * Two.nearest(position));
    for (let left = load<i32>(finder, SPAN); left > 1; left -= left >> 1)
      piece += (PIECE_BYTES * (left >> 1)) & -i32(load<f64>(piece + PIECE_BYTES * (left >> 1) + field) <= key);
    return piece;
  }
}
