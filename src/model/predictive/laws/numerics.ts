import type { Random } from "../../random.js";

/** Strictly between −1 and 1, and never 0, from a single word of the generator. */
export function signedUniform(random: Random): number {
  return ((random.uint32() | 0) + 0.5) / 2 ** 31;
}

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** log(eᵃ + eᵇ) */
export function logAdd(a: number, b: number): number {
  const peak = Math.max(a, b);
  return peak === -Infinity ? peak : peak + Math.log1p(Math.exp(Math.min(a, b) - peak));
}

/** log(eᵃ − eᵇ), and −∞ where rounding has left b above a. */
export function logSubtract(a: number, b: number): number {
  return b < a ? a + Math.log(-Math.expm1(b - a)) : -Infinity;
}

/** The first index whose running total reaches a share `position` of the last. */
export function indexAt(runningTotals: ArrayLike<number>, position: number): number {
  let low = 0;
  let high = runningTotals.length - 1;
  const target = position * runningTotals[high];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (runningTotals[middle] < target) low = middle + 1;
    else high = middle;
  }
  return low;
}

export function runningTotalsOf(weights: ArrayLike<number>): Float64Array {
  const totals = new Float64Array(weights);
  for (let i = 1; i < totals.length; i++) totals[i] += totals[i - 1];
  return totals;
}

export interface Tangent {
  value: number;
  slope: number;
}

/**
 * The root of a rising function whose argument has a scale near 1, by Newton's method with
 * bisection as a safeguard. One last step follows a value within `tolerance` of 0.
 */
export function findRoot(rising: (x: number) => Tangent, start: number, tolerance: number): number {
  let low = -Infinity;
  let high = Infinity;
  let x = start;
  let reach = 1;
  let lastStep = Infinity;
  for (let iteration = 0; iteration < 200; iteration++) {
    const { value, slope } = rising(x);
    if (value === 0) break;
    if (value < 0) low = x;
    else high = x;
    let next = x - value / slope;
    const step = Math.abs(next - x);
    if (Math.abs(value) < tolerance && step < 1e-3) return clamp(next, low, high);
    if (high - low === Infinity) {
      if (!(step < reach)) next = x - Math.sign(value) * reach;
      reach *= 2;
    } else if (!(next > low && next < high && step < 0.7 * lastStep)) {
      next = (low + high) / 2;
      if (next === low || next === high) return high;
    }
    lastStep = Math.abs(next - x);
    x = next;
  }
  return x;
}
