import { addressOf, Two } from "./two";

/** A term this many nats below the largest is lost to rounding in their sum. */
const NEGLIGIBLE = memory.data<f64>([-42]);

export function repeatVector(scores: i32, rows: i32, stride: i32, vector: i32): void {
  const bytes = addressOf(stride);
  const from = addressOf(vector);
  for (let row = 0; row < rows; row++) {
    const to = addressOf(scores + row * stride);
    for (let at: usize = 0; at < bytes; at += 16) v128.store(to + at, v128.load(from + at));
  }
}

export function addVector(line: i32, stride: i32, vector: i32): void {
  const to = addressOf(line);
  const from = addressOf(vector);
  let at: usize = 0;
  do v128.store(to + at, f64x2.add(v128.load(to + at), v128.load(from + at)));
  while ((at += 16) < addressOf(stride));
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
  points: i32,
  logSlopes: i32,
  groups: i32,
  peakShare: f64,
): void {
  const bytes = addressOf(stride);
  for (let row = 0; row < rows; row++) {
    const value = load<f64>(addressOf(points + row));
    if (isNaN(value)) continue;
    const point = Two.of(value);
    const logSlope = Two.at(addressOf(logSlopes + row));
    const to = addressOf(scores + row * stride);
    let pair = addressOf(groups);
    for (let at: usize = 0; at < bytes; at += 16, pair += 64) {
      const t = f64x2.mul(f64x2.sub(point, v128.load(pair)), v128.load(pair, 16));
      const peak = f64x2.mul(f64x2.add(v128.load(pair, 48), logSlope), Two.of(peakShare));
      const score = Two.multiplyAdd(
        Two.log(Two.multiplyAdd(t, t, Two.one())),
        v128.load(pair, 32),
        peak,
      );
      v128.store(to + at, f64x2.add(v128.load(to + at), score));
    }
  }
}

/** In short passes, because the processor overlaps more of their iterations. */
export function exponentiate(scores: i32, rows: i32, stride: i32, outputs: i32): void {
  const bytes = addressOf(stride);
  const start = addressOf(scores);
  const end = start + bytes * rows;
  const lowest = Two.of(-f64.MAX_VALUE);
  for (let line = start, to = addressOf(outputs); line < end; line += bytes, to += 16) {
    let peaks = lowest;
    for (let at = line; at < line + bytes; at += 16) peaks = f64x2.pmax(peaks, v128.load(at));
    v128.store64_lane(to, f64x2.pmax(peaks, Two.seconds(peaks, peaks)), 0);
  }
  for (let line = start, to = addressOf(outputs); line < end; line += bytes, to += 16) {
    const peak = Two.at(to);
    let sums = Two.of(0);
    for (let at = line; at < line + bytes; at += 16) {
      const fall = f64x2.sub(v128.load(at), peak);
      const term = v128.and(Two.exp(fall), f64x2.gt(fall, Two.at(NEGLIGIBLE)));
      v128.store(at, term);
      sums = f64x2.add(sums, term);
    }
    store<f64>(to, Two.sum(sums), 8);
  }
  for (let row = 0; row < rows; row += 2) {
    const a = addressOf(outputs + 2 * row);
    const b = addressOf(outputs + 2 * min(row + 1, rows - 1));
    const sums = Two.gather(a + 8, b + 8);
    const logSums = v128.bitselect(Two.log(sums), Two.of(-Infinity), f64x2.gt(sums, Two.of(0)));
    Two.scatter(a, b, f64x2.add(Two.gather(a, b), logSums));
  }
}
