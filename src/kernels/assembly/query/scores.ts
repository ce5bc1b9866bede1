import { addressOf, Two } from "./lanes";

/** A term this many nats below the largest is lost to rounding in their sum. */
const NEGLIGIBLE: f64 = -42;

export function repeatVector(scores: i32, rows: i32, stride: i32, vector: i32): void {
  const bytes = addressOf(stride);
  const from = addressOf(vector);
  for (let row = 0; row < rows; row++) {
    const to = addressOf(scores + row * stride);
    for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
  }
}

export function addVectors(scores: i32, rows: i32, stride: i32, inputs: i32): void {
  const bytes = addressOf(stride);
  for (let row = 0; row < rows; row++) {
    const from = addressOf(load<i32>(addressOf(inputs) + (row << 2)));
    if (from == 0) continue;
    const to = addressOf(scores + row * stride);
    for (let at: usize = 0; at < bytes; at += 16) {
      v128.store(to + at, f64x2.add(v128.load(to + at), v128.load(from + at)));
    }
  }
}

export function subtractFrom(scores: i32, rows: i32, stride: i32, totals: i32): void {
  const bytes = addressOf(rows * stride);
  const to = addressOf(scores);
  const from = addressOf(totals);
  for (let at: usize = 0; at < bytes; at += 16) {
    v128.store(to + at, f64x2.sub(v128.load(from + at), v128.load(to + at)));
  }
}

export function addStudents(
  scores: i32,
  rows: i32,
  stride: i32,
  inputs: i32,
  groups: i32,
  peakShare: f64,
): void {
  const bytes = addressOf(stride);
  for (let row = 0; row < rows; row++) {
    const value = load<f64>(addressOf(inputs + 2 * row));
    if (isNaN(value)) continue;
    const point = Two.of(value);
    const logSlope = Two.of(load<f64>(addressOf(inputs + 2 * row), 8));
    const to = addressOf(scores + row * stride);
    let pair = addressOf(groups);
    for (let at: usize = 0; at < bytes; at += 16, pair += 64) {
      const t = f64x2.mul(f64x2.sub(point, v128.load(pair)), v128.load(pair, 16));
      const peak = f64x2.mul(f64x2.add(v128.load(pair, 48), logSlope), Two.of(peakShare));
      const score = Two.multiplyAdd(
        Two.log(Two.multiplyAdd(t, t, Two.of(1))),
        v128.load(pair, 32),
        peak,
      );
      v128.store(to + at, f64x2.add(v128.load(to + at), score));
    }
  }
}

export function exponentiate(scores: i32, rows: i32, stride: i32, outputs: i32): void {
  const bytes = addressOf(stride);
  for (let row = 0; row < rows; row++) {
    const start = addressOf(scores + row * stride);
    const end = start + bytes;
    let peaks = Two.of(-f64.MAX_VALUE);
    for (let at = start; at < end; at += 16) peaks = f64x2.pmax(peaks, v128.load(at));
    const peak = max(f64x2.extract_lane(peaks, 0), f64x2.extract_lane(peaks, 1));
    let sums = Two.of(0);
    for (let at = start; at < end; at += 16) {
      let term = f64x2.sub(v128.load(at), Two.of(peak));
      const counted = f64x2.gt(term, Two.of(NEGLIGIBLE));
      term = v128.any_true(counted) ? v128.and(Two.exp(term), counted) : counted;
      v128.store(at, term);
      sums = f64x2.add(sums, term);
    }
    const sum = Two.sum(sums);
    const logSum = sum > 0 ? f64x2.extract_lane(Two.log(Two.of(sum)), 0) : -Infinity;
    store<f64>(addressOf(outputs + 2 * row), peak + logSum);
    store<f64>(addressOf(outputs + 2 * row), sum, 8);
  }
}

export function dotRows(first: i32, rows: i32, stride: i32, second: i32, outputs: i32): void {
  const bytes = addressOf(stride);
  for (let row = 0; row < rows; row++) {
    const a = addressOf(first + row * stride);
    const b = addressOf(second + row * stride);
    let sums = Two.of(0);
    for (let at: usize = 0; at < bytes; at += 16) {
      sums = Two.multiplyAdd(v128.load(a + at), v128.load(b + at), sums);
    }
    store<f64>(addressOf(outputs + row), Two.sum(sums));
  }
}
