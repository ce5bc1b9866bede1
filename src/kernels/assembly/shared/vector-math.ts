// AssemblyScript inlines on request, and standard tools parse that request only on class members.

/** Four f32 at a time, to about seven digits. */
export class Quad {
  /** log(1 + t) for t > −1, accurate for tiny t too. */
  @inline
  static log1p(t: v128): v128 {
    const one = f32x4.splat(1);
    const x = f32x4.add(one, t);
    const exponent = Quad.exponentOf(x);
    const rest = f32x4.sub(i32x4.sub(x, i32x4.shl(exponent, 23)), one);
    return Quad.logOfParts(exponent, v128.bitselect(t, rest, i32x4.eq(exponent, i32x4.splat(0))));
  }

  @inline
  static log(x: v128): v128 {
    const exponent = Quad.exponentOf(x);
    const mantissa = i32x4.sub(x, i32x4.shl(exponent, 23));
    return Quad.logOfParts(exponent, f32x4.sub(mantissa, f32x4.splat(1)));
  }

  /** exp(x) for x ≤ 0, and no less than exp(−80). */
  @inline
  static exp(x: v128): v128 {
    const held = f32x4.pmax(f32x4.splat(-80), x);
    // Adding 1.5 × 2²³ rounds to a whole number and leaves it in the low bits.
    const rounder = f32x4.splat(12582912);
    const rounded = f32x4.add(f32x4.mul(held, f32x4.splat(<f32>Math.LOG2E)), rounder);
    const r = f32x4.sub(held, f32x4.mul(f32x4.sub(rounded, rounder), f32x4.splat(<f32>Math.LN2)));
    let sum = f32x4.add(f32x4.splat(1.0 / 24), f32x4.mul(r, f32x4.splat(1.0 / 120)));
    sum = f32x4.add(f32x4.splat(1.0 / 6), f32x4.mul(r, sum));
    sum = f32x4.add(f32x4.splat(0.5), f32x4.mul(r, sum));
    sum = f32x4.add(f32x4.splat(1), f32x4.mul(r, sum));
    sum = f32x4.add(f32x4.splat(1), f32x4.mul(r, sum));
    return i32x4.add(sum, i32x4.shl(rounded, 23));
  }

  /** The two f64 of `low`, then the two of `high`. */
  @inline
  static fromPairs(low: v128, high: v128): v128 {
    return i64x2.shuffle(f32x4.demote_f64x2_zero(low), f32x4.demote_f64x2_zero(high), 0, 2);
  }

  /** The four f64 at an address. */
  @inline
  static loadWide(address: usize): v128 {
    return Quad.fromPairs(v128.load(address), v128.load(address, 16));
  }

  /** The k for which x / 2ᵏ lies between √½ and √2. */
  @inline
  private static exponentOf(x: v128): v128 {
    return i32x4.shr_s(i32x4.sub(x, i32x4.splat(0x3f3504f3)), 23);
  }

  /** k log 2 + log(1 + f), by the series of 2 artanh(f / (2 + f)). */
  @inline
  private static logOfParts(k: v128, f: v128): v128 {
    const two = f32x4.splat(2);
    const s = f32x4.div(f, f32x4.add(two, f));
    const square = f32x4.mul(s, s);
    let sum = f32x4.add(f32x4.splat(2.0 / 5), f32x4.mul(square, f32x4.splat(2.0 / 7)));
    sum = f32x4.add(f32x4.splat(2.0 / 3), f32x4.mul(square, sum));
    sum = f32x4.mul(s, f32x4.add(two, f32x4.mul(square, sum)));
    return f32x4.add(sum, f32x4.mul(f32x4.convert_i32x4_s(k), f32x4.splat(<f32>Math.LN2)));
  }
}

/** Two f64 at a time, to about fifteen digits. */
export class Pair {
  /** The same series as Quad's, taken further. */
  @inline
  static log(x: v128): v128 {
    const one = f64x2.splat(1);
    // Shifted so that the exponent field is that of x / √½, without needing a signed shift.
    const biased = i64x2.shr_u(i64x2.add(x, i64x2.splat(0x00095f619980c433)), 52);
    const mantissa = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
    const k = f64x2.sub(v128.or(biased, f64x2.splat(2 ** 52)), f64x2.splat(2 ** 52 + 1023));
    const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
    const square = f64x2.mul(s, s);
    let sum = f64x2.add(f64x2.splat(2.0 / 15), f64x2.mul(square, f64x2.splat(2.0 / 17)));
    sum = f64x2.add(f64x2.splat(2.0 / 13), f64x2.mul(square, sum));
    sum = f64x2.add(f64x2.splat(2.0 / 11), f64x2.mul(square, sum));
    sum = f64x2.add(f64x2.splat(2.0 / 9), f64x2.mul(square, sum));
    sum = f64x2.add(f64x2.splat(2.0 / 7), f64x2.mul(square, sum));
    sum = f64x2.add(f64x2.splat(2.0 / 5), f64x2.mul(square, sum));
    sum = f64x2.add(f64x2.splat(2.0 / 3), f64x2.mul(square, sum));
    sum = f64x2.mul(s, f64x2.add(f64x2.splat(2), f64x2.mul(square, sum)));
    return f64x2.add(sum, f64x2.mul(k, f64x2.splat(Math.LN2)));
  }

  /** log Γ(x) to about 1e-8, for x ≥ 4: Stirling's series. */
  @inline
  static stirling(x: v128): v128 {
    const inverse = f64x2.div(f64x2.splat(1), x);
    const square = f64x2.mul(inverse, inverse);
    let series = f64x2.sub(f64x2.splat(1.0 / 360), f64x2.mul(square, f64x2.splat(1.0 / 1260)));
    series = f64x2.mul(inverse, f64x2.sub(f64x2.splat(1.0 / 12), f64x2.mul(square, series)));
    const main = f64x2.mul(f64x2.sub(x, f64x2.splat(0.5)), Pair.log(x));
    return f64x2.add(f64x2.sub(main, x), f64x2.add(series, f64x2.splat(0.9189385332046727)));
  }
}

/** For x > 0: Stirling's series at x + 4, less log x(x + 1)(x + 2)(x + 3). */
export function logGamma(x: f64): f64 {
  const product = x * (x + 1) * (x + 2) * (x + 3);
  return f64x2.extract_lane(
    f64x2.sub(Pair.stirling(f64x2.splat(x + 4)), Pair.log(f64x2.splat(product))),
    0,
  );
}
