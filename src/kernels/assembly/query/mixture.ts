import { addressOf, Two } from "./lanes";

/** Each step of the recurrence raises the degrees of freedom by 2. */
const STEPS = 10;
const LIGHT_DEGREES: f64 = 2 * STEPS;
/** From here on, the tail without the recurrence is within 1e-6. */
const ROUGHLY_LIGHT_DEGREES: f64 = 6;

// Coefficients go from the lowest power up.
const NORMAL_TOP = memory.data<f64>([
  220.206867912376, 221.213596169931, 112.079291497871, 33.912866078383, 6.37396220353165,
  0.700383064443688, 3.52624965998911e-2, 0,
]);
const NORMAL_BOTTOM = memory.data<f64>([
  440.413735824752, 793.826512519948, 637.333633378831, 296.564248779674, 86.7807322029461,
  16.064177579207, 1.75566716318264, 8.83883476483184e-2,
]);
const ROUGH_NORMAL = memory.data<f64>([
  1, 0.049867347, 0.0211410061, 0.0032776263, 0.0000380036, 0.0000488906, 0.000005383, 0,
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

  /** The same to 1.5e-7 (Abramowitz and Stegun, 26.2.19). */
  @inline
  static roughlyOfNormal(z: v128): v128 {
    const z2 = f64x2.mul(z, z);
    const high = Two.cubic(ROUGH_NORMAL + 32, z, z2);
    let power = Two.multiplyAdd(high, f64x2.mul(z2, z2), Two.cubic(ROUGH_NORMAL, z, z2));
    power = f64x2.mul(power, power);
    power = f64x2.mul(power, power);
    power = f64x2.mul(power, power);
    return f64x2.div(Two.half(), f64x2.mul(power, power));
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

  @inline
  static toCdf(tail: v128, offset: v128): v128 {
    return v128.bitselect(tail, f64x2.sub(Two.one(), tail), f64x2.lt(offset, Two.of(0)));
  }
}

/** Stores a pair of terms' weighted cdfs, and then their weighted densities. */
export function evaluatePair(pair: usize, points: v128, into: usize): void {
  const offset = f64x2.sub(points, v128.load(pair));
  const t = f64x2.mul(offset, v128.load(pair, 16));
  const power = v128.load(pair, 32);
  const base = Two.multiplyAdd(t, t, Two.one());
  const logBase = Two.log(base);
  const density = Two.exp(Two.multiplyAdd(logBase, power, v128.load(pair, 48)));
  let degrees = f64x2.neg(f64x2.add(f64x2.add(power, power), Two.one()));
  let excess = Two.of(0);
  if (v128.any_true(f64x2.lt(degrees, Two.of(LIGHT_DEGREES)))) {
    excess = Tail.excess(f64x2.mul(density, f64x2.abs(offset)), base, degrees);
    degrees = f64x2.add(degrees, Two.of(LIGHT_DEGREES));
  }
  const tail = f64x2.add(excess, Tail.ofNormal(Tail.normalPoint(logBase, degrees)));
  v128.store(into, f64x2.mul(v128.load(pair, 64), Tail.toCdf(tail, offset)));
  v128.store(into, f64x2.mul(v128.load(pair, 64), density), 16);
}

function termAt(terms: i32, index: i32): usize {
  return addressOf(terms + 5 * (index & ~1) + (index & 1));
}

/** Turns a run of points for each term into its unweighted cdfs, to 1e-6. `work` is twice as long as they all. */
export function evaluateRuns(
  terms: i32,
  count: i32,
  points: usize,
  bytes: usize,
  work: usize,
): void {
  const allBytes = bytes * <usize>count;
  const excesses = work + allBytes;
  for (let i = 0, at: usize = 0; i < count; i++) {
    const term = inline.always(termAt(terms, i));
    for (const end = at + bytes; at < end; at += 16) {
      const offset = f64x2.sub(v128.load(points + at), Two.at(term));
      const t = f64x2.mul(offset, Two.at(term + 16));
      v128.store(points + at, offset);
      v128.store(work + at, Two.log(Two.multiplyAdd(t, t, Two.one())));
      v128.store(excesses + at, Two.of(0));
    }
  }
  for (let i = 0, start: usize = 0; i < count; i++, start += bytes) {
    const term = inline.always(termAt(terms, i));
    let degrees = -2 * load<f64>(term, 32) - 1;
    if (degrees < ROUGHLY_LIGHT_DEGREES) {
      for (let at = start; at < start + bytes; at += 16) {
        const offset = f64x2.abs(v128.load(points + at));
        const t = f64x2.mul(offset, Two.at(term + 16));
        const logDensity = Two.multiplyAdd(
          v128.load(work + at),
          Two.at(term + 32),
          Two.at(term + 48),
        );
        const front = f64x2.mul(Two.exp(logDensity), offset);
        v128.store(
          excesses + at,
          Tail.excess(front, Two.multiplyAdd(t, t, Two.one()), Two.of(degrees)),
        );
      }
      degrees += LIGHT_DEGREES;
    }
    for (let at = work + start; at < work + start + bytes; at += 16)
      v128.store(at, Tail.normalPoint(v128.load(at), Two.of(degrees)));
  }
  for (let at: usize = 0; at < allBytes; at += 16) {
    const tail = f64x2.add(v128.load(excesses + at), Tail.roughlyOfNormal(v128.load(work + at)));
    v128.store(points + at, Tail.toCdf(tail, v128.load(points + at)));
  }
}

export function sumStudents(terms: i32, count: i32, point: f64, outputs: i32): void {
  const into = addressOf(outputs);
  let masses = Two.of(0);
  let densities = Two.of(0);
  for (let term = 0; term < count; term += 2) {
    inline.always(evaluatePair(addressOf(terms + 5 * term), Two.of(point), into));
    masses = f64x2.add(masses, v128.load(into));
    densities = f64x2.add(densities, v128.load(into, 16));
  }
  store<f64>(into, Two.sum(masses));
  store<f64>(into, Two.sum(densities), 8);
}
