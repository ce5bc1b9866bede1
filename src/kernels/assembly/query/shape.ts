import { Two } from "./two";

// Byte offsets in a shape, which src/model/predictive/models/axis-layout.ts writes.
export const ORIGIN = 0;
export const UNIT = 8;
export const LOW = 16;
export const HIGH = 24;
export const EDGE = 32;
export const LOW_STAND_IN = 40;
export const HIGH_STAND_IN = 48;
const INVERSE_UNIT = 56;
export const KNOT_FINDER = 64;
export const VALUE_FINDER = 128;

// In a finder.
const FIRST = 0;
const LAST = 8;
const BUCKETS_PER_UNIT = 16;
const FIRST_SLOPE = 24;
const LAST_SLOPE = 32;
const BUCKETS_START = 40;
const BUCKETS_END = 48;
const GUIDE = 56;

// In a piece, after its knot and value: 1 / width and rise; width and 1 / rise; slopes / secant.
const WARP_SCALES = 16;
const UNWARP_SCALES = 32;
const END_SLOPES = 48;
const PIECE_BYTES: usize = 64;

/** The warp of src/model/warp.ts and its inverse, for two numbers at a time. */
export class Shape {
  /** The first two stages, of an x within the bounds. Stores their slopes, unless at 0. */
  @inline
  static open(shape: usize, x: v128, slopes: usize): v128 {
    const inverseUnit = Two.at(shape + INVERSE_UNIT);
    const edge = Two.at(shape + EDGE);
    const reach = f64x2.mul(edge, Two.at(shape + UNIT));
    let y = f64x2.mul(f64x2.sub(x, Two.at(shape + ORIGIN)), inverseUnit);
    let opening = Two.one();
    if (load<f64>(shape, LOW) > -Infinity) {
      const pull = f64x2.div(reach, f64x2.sub(x, Two.at(shape + LOW)));
      y = Two.less(y, edge, pull);
      opening = Two.multiplyAdd(pull, pull, opening);
    }
    if (load<f64>(shape, HIGH) < Infinity) {
      const pull = f64x2.div(reach, f64x2.sub(Two.at(shape + HIGH), x));
      y = Two.multiplyAdd(edge, pull, y);
      opening = Two.multiplyAdd(pull, pull, opening);
    }
    if (slopes) v128.store(slopes, f64x2.mul(opening, inverseUnit));
    return y;
  }

  /** The spline, at two y whose pieces are `a` and `b`. Multiplies the slopes by its own. */
  @inline
  static bend(shape: usize, y: v128, a: usize, b: usize, slopes: usize): v128 {
    const finder = shape + KNOT_FINDER;
    const held = Shape.held(finder, y);
    const starts = v128.load(a);
    const otherStarts = v128.load(b);
    const scales = v128.load(a, WARP_SCALES);
    const otherScales = v128.load(b, WARP_SCALES);
    const ends = v128.load(a, END_SLOPES);
    const otherEnds = v128.load(b, END_SLOPES);
    const inverseWidth = Two.firsts(scales, otherScales);
    const t = f64x2.mul(f64x2.sub(held, Two.firsts(starts, otherStarts)), inverseWidth);
    const rest = f64x2.sub(Two.one(), t);
    const early = Two.multiplyAdd(Two.firsts(ends, otherEnds), rest, t);
    const late = Two.multiplyAdd(Two.seconds(ends, otherEnds), t, rest);
    const risen = f64x2.mul(early, t);
    const damping = f64x2.div(Two.one(), Two.multiplyAdd(late, rest, risen));
    const steepness = f64x2.mul(Two.seconds(scales, otherScales), damping);
    const blend = Two.multiplyAdd(late, t, f64x2.mul(early, rest));
    const slope = f64x2.mul(f64x2.mul(steepness, inverseWidth), f64x2.mul(damping, blend));
    if (slopes) v128.store(slopes, Two.finite(f64x2.mul(slope, v128.load(slopes))));
    const point = Two.multiplyAdd(steepness, risen, Two.seconds(starts, otherStarts));
    return Two.near(f64x2.add(point, Shape.beyond(finder, f64x2.sub(y, held))));
  }

  /** The inverse of the spline. */
  @inline
  static unbend(shape: usize, z: v128, a: usize, b: usize): v128 {
    const finder = shape + VALUE_FINDER;
    const held = Shape.held(finder, z);
    const starts = v128.load(a);
    const otherStarts = v128.load(b);
    const scales = v128.load(a, UNWARP_SCALES);
    const otherScales = v128.load(b, UNWARP_SCALES);
    const ends = v128.load(a, END_SLOPES);
    const otherEnds = v128.load(b, END_SLOPES);
    const risen = f64x2.sub(held, Two.seconds(starts, otherStarts));
    const share = f64x2.mul(risen, Two.seconds(scales, otherScales));
    const rest = f64x2.sub(Two.one(), share);
    const twice = f64x2.add(share, share);
    const tilt = Two.less(
      f64x2.mul(Two.firsts(ends, otherEnds), rest),
      Two.seconds(ends, otherEnds),
      share,
    );
    const square = Two.multiplyAdd(tilt, tilt, f64x2.mul(twice, f64x2.add(rest, rest)));
    const root = f64x2.sqrt(f64x2.pmax(square, Two.of(0)));
    const t = f64x2.div(twice, f64x2.add(f64x2.add(tilt, twice), root));
    const y = Two.multiplyAdd(t, Two.firsts(scales, otherScales), Two.firsts(starts, otherStarts));
    return f64x2.add(y, Shape.beyond(finder, f64x2.sub(z, held)));
  }

  /** The bucket of each of two keys, as an integer in the low half of its lane. */
  @inline
  static bucketsOf(finder: usize, keys: v128): v128 {
    const start = Two.at(finder + BUCKETS_START);
    const offsets = f64x2.sub(
      f64x2.pmin(f64x2.pmax(start, keys), Two.at(finder + BUCKETS_END)),
      start,
    );
    return Two.rounded(f64x2.mul(offsets, Two.at(finder + BUCKETS_PER_UNIT)));
  }

  /**
   * The piece that holds a key: its knot (`field` 0) or its value (8). Most buckets have no more
   * than two pieces, and no branch to mispredict decides between them.
   */
  @inline
  static pieceOf(finder: usize, bucket: i32, key: f64, field: usize): usize {
    const guide = load<usize>(finder, GUIDE) + ((<usize>bucket) << 2);
    let piece = load<usize>(guide);
    let last = load<usize>(guide, 4);
    while (last - piece > PIECE_BYTES) {
      const middle = piece + (((last - piece) >> 1) & ~(PIECE_BYTES - 1));
      const isAfter = load<f64>(middle + field) <= key;
      piece = select<usize>(middle, piece, isAfter);
      last = select<usize>(last, middle, isAfter);
    }
    return piece + ((last - piece) & (<usize>-i32(load<f64>(last + field) <= key)));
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
}
