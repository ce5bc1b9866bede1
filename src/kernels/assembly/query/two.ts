/** Points on the line are held within this, so that their squares stay finite. */
export const FARTHEST: f64 = 1e100;

/** A slot is an index into the memory seen as doubles. */
export function addressOf(slot: i32): usize {
  return (<usize>slot) << 3;
}

// V8 builds a vector constant from three instructions each time, but loads one in a single step.
const NUMBERS = memory.data<f64>([
  1, 0.5, 6755399441055744, 4503599627371519, -700, 1.4426950408889634, 0.6931471805599453,
]);
const LOG_MASKS = memory.data<i64>([0x00095f619980c433, 0x4330000000000000]);
const LOG_SERIES = memory.data<f64>([
  2,
  2.0 / 3,
  2.0 / 5,
  2.0 / 7,
  2.0 / 9,
  2.0 / 11,
  2.0 / 13,
  2.0 / 15,
]);
const EXP_SERIES = memory.data<f64>([
  1.0 / 2,
  1.0 / 6,
  1.0 / 24,
  1.0 / 120,
  1.0 / 720,
  1.0 / 5040,
  1.0 / 40320,
  1.0 / 362880,
  1.0 / 3628800,
  1.0 / 39916800,
]);
const LIMITS = memory.data<f64>([FARTHEST, -FARTHEST]);
const ONE = NUMBERS;
const HALF = NUMBERS + 8;
/** Adding 1.5 × 2⁵² leaves the nearest whole number in the low bits. */
const ROUNDER = NUMBERS + 16;
const EXPONENT_BIAS = NUMBERS + 24;
const LEAST_EXPONENT = NUMBERS + 32;
const LOG2E = NUMBERS + 40;
const LN2 = NUMBERS + 48;

/** Two doubles at a time. A class, because only its members can ask to be inlined. */
export class Two {
  @inline
  static of(value: f64): v128 {
    return f64x2.splat(value);
  }

  /** The double at an address, twice. */
  @inline
  static at(address: usize): v128 {
    return v128.load64_splat(address);
  }

  @inline
  static one(): v128 {
    return Two.at(ONE);
  }

  @inline
  static half(): v128 {
    return Two.at(HALF);
  }

  /** Of a vector or matrix that holds two doubles in each entry. */
  @inline
  static entry(vector: usize, index: i32): v128 {
    return v128.load(vector + ((<usize>index) << 4));
  }

  @inline
  static setEntry(vector: usize, index: i32, value: v128): void {
    v128.store(vector + ((<usize>index) << 4), value);
  }

  @inline
  static gather(first: usize, second: usize): v128 {
    return v128.load64_lane(second, v128.load64_zero(first), 1);
  }

  @inline
  static scatter(first: usize, second: usize, pair: v128): void {
    v128.store64_lane(first, pair, 0);
    v128.store64_lane(second, pair, 1);
  }

  @inline
  static firsts(a: v128, b: v128): v128 {
    return f64x2.shuffle(a, b, 0, 2);
  }

  @inline
  static seconds(a: v128, b: v128): v128 {
    return f64x2.shuffle(a, b, 1, 3);
  }

  /** Held within ±FARTHEST. */
  @inline
  static near(x: v128): v128 {
    return f64x2.pmax(f64x2.pmin(x, Two.at(LIMITS)), Two.at(LIMITS + 8));
  }

  /** The nearest whole number to a small x. */
  @inline
  static nearest(x: f64): i32 {
    return <i32>reinterpret<i64>(x + load<f64>(ROUNDER));
  }

  /** a × b + c */
  @inline
  static multiplyAdd(a: v128, b: v128, c: v128): v128 {
    return f64x2.add(f64x2.mul(a, b), c);
  }

  /** a − b × c */
  @inline
  static less(a: v128, b: v128, c: v128): v128 {
    return f64x2.sub(a, f64x2.mul(b, c));
  }

  /** The polynomial whose four coefficients, lowest first, are at `terms`, by Estrin's scheme. */
  @inline
  static cubic(terms: usize, x: v128, square: v128): v128 {
    return Two.multiplyAdd(Two.line(terms + 16, x), square, Two.line(terms, x));
  }

  @inline
  static line(terms: usize, x: v128): v128 {
    return Two.multiplyAdd(x, Two.at(terms + 8), Two.at(terms));
  }

  @inline
  static sum(pair: v128): f64 {
    return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
  }

  /** The log of positive, finite numbers, to 4e-14 relative: 2 atanh((m − 1) / (m + 1)) + e log 2. */
  @inline
  static log(x: v128): v128 {
    // The offset puts the mantissa m between √½ and √2.
    const biased = i64x2.shr_u(i64x2.add(x, Two.at(LOG_MASKS)), 52);
    const m = i64x2.sub(i64x2.add(x, Two.one()), i64x2.shl(biased, 52));
    const e = f64x2.sub(v128.or(biased, Two.at(LOG_MASKS + 8)), Two.at(EXPONENT_BIAS));
    const s = f64x2.div(f64x2.sub(m, Two.one()), f64x2.add(m, Two.one()));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    const high = Two.cubic(LOG_SERIES + 32, s2, s4);
    const series = Two.multiplyAdd(high, f64x2.mul(s4, s4), Two.cubic(LOG_SERIES, s2, s4));
    return Two.multiplyAdd(e, Two.at(LN2), f64x2.mul(s, series));
  }

  /** eˣ for x ≤ 700, to 1e-13 relative; below −700 it stays at e⁻⁷⁰⁰. */
  @inline
  static exp(x: v128): v128 {
    const held = f64x2.pmax(x, Two.at(LEAST_EXPONENT));
    const shifted = Two.multiplyAdd(held, Two.at(LOG2E), Two.at(ROUNDER));
    const r = Two.less(held, f64x2.sub(shifted, Two.at(ROUNDER)), Two.at(LN2));
    const r2 = f64x2.mul(r, r);
    const r4 = f64x2.mul(r2, r2);
    const low = Two.multiplyAdd(Two.line(EXP_SERIES, r), r2, f64x2.add(r, Two.one()));
    const high = Two.cubic(EXP_SERIES + 48, r, r2);
    const rest = Two.multiplyAdd(high, r4, Two.cubic(EXP_SERIES + 16, r, r2));
    return i64x2.add(Two.multiplyAdd(rest, r4, low), i64x2.shl(shifted, 52));
  }
}
