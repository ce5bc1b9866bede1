// AssemblyScript inlines on request, and standard tools parse that request only on class members.
// Constants are read from memory, because V8 builds a vector literal anew in each turn of a loop.

const ONE = memory.data<f32>([1]);
const TWO = memory.data<f32>([2]);
/** Added to a number's bits, this carries into the exponent from √2 on. */
const ROOT_CARRY = memory.data<i32>([0x3f800000 - 0x3f3504f3]);
const EXPONENT_BITS = memory.data<i32>([0x7f800000]);
const LN2_PER_BIT = memory.data<f32>([<f32>(Math.LN2 / 8388608)]);
/** Minimax for (2 artanh(s) / s − 2) / s² in s², up to s = 3 − 2√2. */
const ARTANH = memory.data<f32>([0.66655598, 0.41203013]);
const LEAST_EXPONENT = memory.data<f32>([-80]);
const LOG2_E = memory.data<f32>([<f32>Math.LOG2E]);
/** Adding 1.5 × 2²³ rounds to a whole number and leaves it in the low bits. */
const ROUNDER = memory.data<f32>([12582912]);
/** Minimax for (2ʳ − 1) / r, from r = −½ to ½. */
const EXP2 = memory.data<f32>([0.69312419, 0.24024098, 0.05590643, 0.00958287]);

/** Four f32 at a time, to about seven digits. */
export class Quad {
  /** log(1 + t) for t > −1, accurate for tiny t too. */
  @inline
  static log1p(t: v128): v128 {
    const one = v128.load32_splat(ONE);
    const x = f32x4.add(one, t);
    const power = Quad.powerNear(x);
    return Quad.logOfParts(power, f32x4.add(t, f32x4.sub(one, power)), x, one);
  }

  @inline
  static log(x: v128): v128 {
    const power = Quad.powerNear(x);
    return Quad.logOfParts(power, f32x4.sub(x, power), x, v128.load32_splat(ONE));
  }

  /** exp(x) to five digits for x ≤ 0, and no less than exp(−80). */
  @inline
  static exp(x: v128): v128 {
    const bits = f32x4.mul(
      f32x4.pmax(v128.load32_splat(LEAST_EXPONENT), x),
      v128.load32_splat(LOG2_E),
    );
    const rounder = v128.load32_splat(ROUNDER);
    const rounded = f32x4.add(bits, rounder);
    const r = f32x4.sub(bits, f32x4.sub(rounded, rounder));
    const low = f32x4.add(v128.load32_splat(ONE), f32x4.mul(r, v128.load32_splat(EXP2)));
    const square = f32x4.mul(r, r);
    const high = f32x4.add(
      f32x4.add(v128.load32_splat(EXP2, 4), f32x4.mul(r, v128.load32_splat(EXP2, 8))),
      f32x4.mul(square, v128.load32_splat(EXP2, 12)),
    );
    return i32x4.add(f32x4.add(low, f32x4.mul(square, high)), i32x4.shl(rounded, 23));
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

  /** Four f32 that were just stored one by one, which a single load would have to wait for. */
  @inline
  static loadFresh(address: usize): v128 {
    const two = v128.load32_lane(address, v128.load32_zero(address), 1, 4);
    return v128.load32_lane(address, v128.load32_lane(address, two, 2, 8), 3, 12);
  }

  @inline
  static sum(x: v128): f32 {
    const halves = f32x4.add(x, f32x4.shuffle(x, x, 2, 3, 0, 1));
    return f32x4.extract_lane(halves, 0) + f32x4.extract_lane(halves, 1);
  }

  /** The power of two within a factor of √2 of x. */
  @inline
  private static powerNear(x: v128): v128 {
    return v128.and(i32x4.add(x, v128.load32_splat(ROOT_CARRY)), v128.load32_splat(EXPONENT_BITS));
  }

  /** log power + 2 artanh(excess / (x + power)), where excess is x − power. */
  @inline
  private static logOfParts(power: v128, excess: v128, x: v128, one: v128): v128 {
    const s = f32x4.div(excess, f32x4.add(x, power));
    const square = f32x4.mul(s, s);
    const rest = f32x4.add(
      v128.load32_splat(ARTANH),
      f32x4.mul(square, v128.load32_splat(ARTANH, 4)),
    );
    const near = f32x4.mul(s, f32x4.add(v128.load32_splat(TWO), f32x4.mul(square, rest)));
    const exponent = f32x4.convert_i32x4_s(i32x4.sub(power, one));
    return f32x4.add(near, f32x4.mul(exponent, v128.load32_splat(LN2_PER_BIT)));
  }
}

const WIDE_ONE = memory.data<f64>([1]);
const WIDE_HALF = memory.data<f64>([0.5]);
const WIDE_ROOT_CARRY = memory.data<i64>([0x00095f619980c433]);
/** 2⁵², whose low bits can hold an exponent, and that with the exponent's bias. */
const WIDE_ROUNDER = memory.data<f64>([4503599627370496, 4503599627370496 + 1023]);
const WIDE_LN2 = memory.data<f64>([Math.LN2]);
// prettier-ignore
const WIDE_ARTANH = memory.data<f64>([
  2, 2.0 / 3, 2.0 / 5, 2.0 / 7, 2.0 / 9, 2.0 / 11, 2.0 / 13, 2.0 / 15, 2.0 / 17,
]);
/** ½ log 2π, and the series' coefficients. */
const STIRLING = memory.data<f64>([0.9189385332046727, 1.0 / 12, -1.0 / 360, 1.0 / 1260]);

/** Two f64 at a time, to about fifteen digits. */
export class Pair {
  /** The same series as Quad's, taken further. */
  @inline
  static log(x: v128): v128 {
    const one = v128.load64_splat(WIDE_ONE);
    // Shifted so that the exponent field is that of x / √½, without needing a signed shift.
    const biased = i64x2.shr_u(i64x2.add(x, v128.load64_splat(WIDE_ROOT_CARRY)), 52);
    const mantissa = i64x2.add(i64x2.sub(x, i64x2.shl(biased, 52)), one);
    const k = f64x2.sub(
      v128.or(biased, v128.load64_splat(WIDE_ROUNDER)),
      v128.load64_splat(WIDE_ROUNDER, 8),
    );
    const s = f64x2.div(f64x2.sub(mantissa, one), f64x2.add(mantissa, one));
    const square = f64x2.mul(s, s);
    const cube = f64x2.mul(f64x2.mul(square, square), square);
    const high = f64x2.add(
      Pair.quadratic(WIDE_ARTANH + 24, square),
      f64x2.mul(cube, Pair.quadratic(WIDE_ARTANH + 48, square)),
    );
    const sum = f64x2.add(Pair.quadratic(WIDE_ARTANH, square), f64x2.mul(cube, high));
    return f64x2.add(f64x2.mul(s, sum), f64x2.mul(k, v128.load64_splat(WIDE_LN2)));
  }

  /** log Γ(x) to about 1e-8, for x ≥ 4: Stirling's series. */
  @inline
  static stirling(x: v128): v128 {
    const inverse = f64x2.div(v128.load64_splat(WIDE_ONE), x);
    const series = f64x2.mul(inverse, Pair.quadratic(STIRLING + 8, f64x2.mul(inverse, inverse)));
    const main = f64x2.mul(f64x2.sub(x, v128.load64_splat(WIDE_HALF)), Pair.log(x));
    return f64x2.add(f64x2.sub(main, x), f64x2.add(series, v128.load64_splat(STIRLING)));
  }

  /** With the three coefficients at an address, the constant first. */
  @inline
  private static quadratic(coefficients: usize, x: v128): v128 {
    const slope = f64x2.add(
      v128.load64_splat(coefficients, 8),
      f64x2.mul(x, v128.load64_splat(coefficients, 16)),
    );
    return f64x2.add(v128.load64_splat(coefficients), f64x2.mul(x, slope));
  }
}

/** For x > 0. */
export function log(x: f64): f64 {
  return f64x2.extract_lane(Pair.log(f64x2.splat(x)), 0);
}

/** For x > 0: Stirling's series at x + 4, less log x(x + 1)(x + 2)(x + 3). */
export function logGamma(x: f64): f64 {
  const product = x * (x + 1) * (x + 2) * (x + 3);
  return f64x2.extract_lane(
    f64x2.sub(Pair.stirling(f64x2.splat(x + 4)), Pair.log(f64x2.splat(product))),
    0,
  );
}
