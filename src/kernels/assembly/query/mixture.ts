import { addressOf, Two } from "./two";

/** Each step of the recurrence raises the degrees of freedom by 2. */
const STEPS = 10;
const LIGHT_DEGREES: f64 = 2 * STEPS;

// Coefficients go from the lowest power up.
const NORMAL_TOP = memory.data<f64>([
  220.206867912376, 221.213596169931, 112.079291497871, 33.912866078383, 6.37396220353165,
  0.700383064443688, 3.52624965998911e-2, 0,
]);
const NORMAL_BOTTOM = memory.data<f64>([
  440.413735824752, 793.826512519948, 637.333633378831, 296.564248779674, 86.7807322029461,
  16.064177579207, 1.75566716318264, 8.83883476483184e-2,
]);
const HILL_TOP = memory.data<f64>([-85.5, -24, -3.3, -0.4]);
const HILL_BOTTOM = memory.data<f64>([100, 0.8]);
const HILL_SCALE = memory.data<f64>([48]);
const HILL_SHIFT = memory.data<f64>([3]);
const HILL_LIMIT = memory.data<f64>([200]);

/** The parts of a Student-t's tail. */
class Tail {
  /** P(Z > z) for z ≥ 0 (Hart and others, Computer Approximations, 1968, number 5666). */
  @inline
  static ofNormal(z: v128): v128 {
    const z2 = f64x2.mul(z, z);
    const z4 = f64x2.mul(z2, z2);
    const top = Two.multiplyAdd(
      Two.cubic(NORMAL_TOP + 32, z, z2),
      z4,
      Two.cubic(NORMAL_TOP, z, z2),
    );
    const high = Two.cubic(NORMAL_BOTTOM + 32, z, z2);
    const bottom = Two.multiplyAdd(high, z4, Two.cubic(NORMAL_BOTTOM, z, z2));
    return f64x2.mul(Two.exp(f64x2.neg(f64x2.mul(z2, Two.half()))), f64x2.div(top, bottom));
  }

  /** The z with the tail of a t of 20 or more degrees, from log(1 + t² / degrees) (Hill, 1970). */
  @inline
  static normalPoint(logBase: v128, degrees: v128): v128 {
    const a = f64x2.sub(degrees, Two.half());
    const b = f64x2.mul(f64x2.mul(a, a), Two.at(HILL_SCALE));
    const y = f64x2.pmin(f64x2.mul(a, logBase), Two.at(HILL_LIMIT));
    const y2 = f64x2.mul(y, y);
    const bottom = f64x2.add(Two.line(HILL_BOTTOM, y2), b);
    const top = Two.multiplyAdd(
      f64x2.add(y, Two.at(HILL_SHIFT)),
      bottom,
      Two.cubic(HILL_TOP, y, y2),
    );
    const excess = f64x2.div(top, f64x2.mul(bottom, b));
    return f64x2.mul(f64x2.add(excess, Two.one()), f64x2.sqrt(y));
  }

  /**
   * How far a tail exceeds that with 2 × STEPS more degrees, by the incomplete beta function's
   * recurrence. `front` is density × |offset|. The series is kept as a fraction, to spare divisions.
   */
  @inline
  static excess(front: v128, base: v128, degrees: v128): v128 {
    const x = f64x2.div(Two.one(), base);
    const two = f64x2.add(Two.one(), Two.one());
    let top = Two.one();
    let bottom = top;
    let rising = f64x2.add(degrees, Two.of(2 * STEPS - 3));
    for (let step = 1; step < STEPS; step++) {
      bottom = Two.multiplyAdd(bottom, rising, bottom);
      top = Two.multiplyAdd(f64x2.mul(rising, x), top, bottom);
      rising = f64x2.sub(rising, two);
    }
    return f64x2.mul(front, f64x2.div(top, f64x2.mul(bottom, degrees)));
  }
}

/** At `offset` from the location, where the density is exp(logPeak) × base^power. */
export function studentCdf(
  offset: v128,
  base: v128,
  logBase: v128,
  power: v128,
  logPeak: v128,
): v128 {
  let degrees = f64x2.neg(f64x2.add(f64x2.add(power, power), Two.one()));
  let excess = Two.of(0);
  if (v128.any_true(f64x2.lt(degrees, Two.of(LIGHT_DEGREES)))) {
    const density = Two.exp(Two.multiplyAdd(logBase, power, logPeak));
    excess = Tail.excess(f64x2.mul(density, f64x2.abs(offset)), base, degrees);
    degrees = f64x2.add(degrees, Two.of(LIGHT_DEGREES));
  }
  const tail = f64x2.add(excess, Tail.ofNormal(Tail.normalPoint(logBase, degrees)));
  return v128.bitselect(tail, f64x2.sub(Two.one(), tail), f64x2.lt(offset, Two.of(0)));
}

/** Adds the weighted cdfs and densities of two terms to the sums of their parts. */
function addTwoTerms(pair: usize, parts: usize): void {
  const first = parts + addressOf(4 * Two.nearest(load<f64>(pair, 80)));
  const second = parts + addressOf(4 * Two.nearest(load<f64>(pair, 88)));
  const offset = f64x2.sub(Two.gather(first + 16, second + 16), v128.load(pair));
  const t = f64x2.mul(offset, v128.load(pair, 16));
  const power = v128.load(pair, 32);
  const base = Two.multiplyAdd(t, t, Two.one());
  const logBase = Two.log(base);
  const density = Two.exp(Two.multiplyAdd(logBase, power, v128.load(pair, 48)));
  const cdf = inline.always(studentCdf(offset, base, logBase, power, v128.load(pair, 48)));
  const masses = f64x2.mul(v128.load(pair, 64), cdf);
  const densities = f64x2.mul(v128.load(pair, 64), density);
  v128.store(first, f64x2.add(v128.load(first), Two.firsts(masses, densities)));
  v128.store(second, f64x2.add(v128.load(second), Two.seconds(masses, densities)));
}

export function sumStudents(terms: i32, count: i32, parts: i32, partCount: i32): void {
  for (let part = 0; part < partCount; part++) v128.store(addressOf(parts + 4 * part), Two.of(0));
  for (let term = 0; term < count; term += 2)
    inline.always(addTwoTerms(addressOf(terms + 6 * term), addressOf(parts)));
}
