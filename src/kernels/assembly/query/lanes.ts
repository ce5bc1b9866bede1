/** Points on the line are held within this, so that their squares stay finite. */
export const FARTHEST: f64 = 1e100;

/** A slot is an index into the memory seen as doubles. */
export function addressOf(slot: i32): usize {
  return (<usize>slot) << 3;
}

/** Two doubles at a time. A class, because only its members can ask to be inlined. */
export class Two {
  @inline
  static of(value: f64): v128 {
    return f64x2.splat(value);
  }

  /** The double at an address, in both lanes. */
  @inline
  static at(address: usize): v128 {
    return v128.load64_splat(address);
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

  /** Held between −limit and limit. */
  @inline
  static within(x: v128, limit: f64): v128 {
    return f64x2.pmax(f64x2.pmin(x, Two.of(limit)), Two.of(-limit));
  }

  /** The nearest whole number to a small x, which adding 1.5 × 2⁵² leaves in the low bits. */
  @inline
  static nearest(x: f64): i32 {
    return <i32>reinterpret<i64>(x + 6755399441055744.0);
  }

  /** a × b + c */
  @inline
  static multiplyAdd(a: v128, b: v128, c: v128): v128 {
    return f64x2.add(f64x2.mul(a, b), c);
  }

  /** c1 × x + c0, the building block of Estrin's scheme for polynomials. */
  @inline
  static linear(x: v128, c0: f64, c1: f64): v128 {
    return Two.multiplyAdd(x, Two.of(c1), Two.of(c0));
  }

  @inline
  static sum(pair: v128): f64 {
    return f64x2.extract_lane(pair, 0) + f64x2.extract_lane(pair, 1);
  }

  /** The log of positive, finite numbers, to 4e-14 relative: 2 atanh((m − 1) / (m + 1)) + e log 2. */
  @inline
  static log(x: v128): v128 {
    // The offset puts the mantissa m between √½ and √2.
    const biased = i64x2.shr_u(i64x2.add(x, i64x2.splat(0x00095f619980c433)), 52);
    const m = i64x2.sub(i64x2.add(x, i64x2.splat(0x3ff0000000000000)), i64x2.shl(biased, 52));
    const e = f64x2.sub(
      v128.or(biased, i64x2.splat(0x4330000000000000)),
      Two.of(4503599627371519.0),
    );
    const s = f64x2.div(f64x2.sub(m, Two.of(1)), f64x2.add(m, Two.of(1)));
    const s2 = f64x2.mul(s, s);
    const s4 = f64x2.mul(s2, s2);
    const low = Two.multiplyAdd(Two.linear(s2, 2.0 / 5, 2.0 / 7), s4, Two.linear(s2, 2, 2.0 / 3));
    const high = Two.multiplyAdd(
      Two.linear(s2, 2.0 / 13, 2.0 / 15),
      s4,
      Two.linear(s2, 2.0 / 9, 2.0 / 11),
    );
    const series = Two.multiplyAdd(high, f64x2.mul(s4, s4), low);
    return Two.multiplyAdd(e, Two.of(Math.LN2), f64x2.mul(s, series));
  }

  /** eˣ for x ≤ 700, to 1e-13 relative; below −700 it stays at e⁻⁷⁰⁰. */
  @inline
  static exp(x: v128): v128 {
    const held = f64x2.pmax(x, Two.of(-700));
    // Adding 1.5 × 2⁵² leaves the nearest whole number of halvings in the low bits.
    const shifted = Two.linear(held, 6755399441055744.0, Math.LOG2E);
    const r = Two.multiplyAdd(
      f64x2.sub(shifted, Two.of(6755399441055744.0)),
      Two.of(-Math.LN2),
      held,
    );
    const r2 = f64x2.mul(r, r);
    const r4 = f64x2.mul(r2, r2);
    const low = Two.multiplyAdd(Two.linear(r, 1.0 / 2, 1.0 / 6), r2, f64x2.add(r, Two.of(1)));
    const middle = Two.multiplyAdd(
      Two.linear(r, 1.0 / 720, 1.0 / 5040),
      r2,
      Two.linear(r, 1.0 / 24, 1.0 / 120),
    );
    const high = Two.multiplyAdd(
      Two.linear(r, 1.0 / 3628800, 1.0 / 39916800),
      r2,
      Two.linear(r, 1.0 / 40320, 1.0 / 362880),
    );
    const series = Two.multiplyAdd(Two.multiplyAdd(high, r4, middle), r4, low);
    return i64x2.add(series, i64x2.shl(shifted, 52));
  }
}
