import { addressOf, Two } from "./lanes";

/** Each step of the recurrence raises the degrees of freedom by 2. */
const STEPS = 10;

/** P(Z > z) for z ≥ 0 (Hart and others, Computer Approximations, 1968, number 5666). */
function normalTail(z: v128): v128 {
  let top = Two.linear(z, 0.700383064443688, 3.52624965998911e-2);
  top = Two.multiplyAdd(top, z, Two.of(6.37396220353165));
  top = Two.multiplyAdd(top, z, Two.of(33.912866078383));
  top = Two.multiplyAdd(top, z, Two.of(112.079291497871));
  top = Two.multiplyAdd(top, z, Two.of(221.213596169931));
  top = Two.multiplyAdd(top, z, Two.of(220.206867912376));
  let bottom = Two.linear(z, 1.75566716318264, 8.83883476483184e-2);
  bottom = Two.multiplyAdd(bottom, z, Two.of(16.064177579207));
  bottom = Two.multiplyAdd(bottom, z, Two.of(86.7807322029461));
  bottom = Two.multiplyAdd(bottom, z, Two.of(296.564248779674));
  bottom = Two.multiplyAdd(bottom, z, Two.of(637.333633378831));
  bottom = Two.multiplyAdd(bottom, z, Two.of(793.826512519948));
  bottom = Two.multiplyAdd(bottom, z, Two.of(440.413735824752));
  return f64x2.mul(Two.exp(f64x2.mul(f64x2.mul(z, z), Two.of(-0.5))), f64x2.div(top, bottom));
}

/** The tail of a Student-t with 20 or more degrees, from log(1 + t² / degrees) (Hill, 1970). */
function lightTail(logBase: v128, degrees: v128): v128 {
  const a = f64x2.sub(degrees, Two.of(0.5));
  const b = f64x2.mul(f64x2.mul(a, a), Two.of(48));
  const y = f64x2.pmin(f64x2.mul(a, logBase), Two.of(200));
  const top = Two.multiplyAdd(
    Two.multiplyAdd(Two.linear(y, -3.3, -0.4), y, Two.of(-24)),
    y,
    Two.of(-85.5),
  );
  const bottom = f64x2.add(Two.linear(f64x2.mul(y, y), 100, 0.8), b);
  const excess = f64x2.div(
    Two.multiplyAdd(f64x2.add(y, Two.of(3)), bottom, top),
    f64x2.mul(bottom, b),
  );
  return normalTail(f64x2.mul(f64x2.add(excess, Two.of(1)), f64x2.sqrt(y)));
}

/**
 * A tail is the sum of STEPS terms of the incomplete beta function's recurrence and of the tail
 * with 2 × STEPS more degrees. That takes the same work for every term, so they go in pairs.
 * Stores a pair's weighted cdfs, and then its weighted densities.
 */
export function evaluatePair(pair: usize, points: v128, into: usize): void {
  const offset = f64x2.sub(points, v128.load(pair));
  const t = f64x2.mul(offset, v128.load(pair, 16));
  const power = v128.load(pair, 32);
  const weight = v128.load(pair, 64);
  const base = Two.multiplyAdd(t, t, Two.of(1));
  const logBase = Two.log(base);
  const density = Two.exp(Two.multiplyAdd(logBase, power, v128.load(pair, 48)));
  const degrees = Two.linear(power, -1, -2);

  // The series is kept as a fraction, so that it needs one division.
  const x = f64x2.div(Two.of(1), base);
  let top = Two.of(1);
  let bottom = Two.of(1);
  let rising = f64x2.add(degrees, Two.of(2 * STEPS - 3));
  for (let step = 1; step < STEPS; step++) {
    bottom = Two.multiplyAdd(bottom, rising, bottom);
    top = Two.multiplyAdd(f64x2.mul(rising, x), top, bottom);
    rising = f64x2.sub(rising, Two.of(2));
  }
  const front = f64x2.mul(density, f64x2.abs(offset));
  const series = f64x2.mul(front, f64x2.div(top, f64x2.mul(bottom, degrees)));
  const tail = f64x2.add(series, lightTail(logBase, f64x2.add(degrees, Two.of(2 * STEPS))));

  const below = v128.bitselect(tail, f64x2.sub(Two.of(1), tail), f64x2.lt(offset, Two.of(0)));
  v128.store(into, f64x2.mul(weight, below));
  v128.store(into, f64x2.mul(weight, density), 16);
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
