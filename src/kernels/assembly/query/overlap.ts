import { addressOf, Two } from "./two";

// Here a vector holds two rows, and each column is padded to a multiple of 8.

export function spreadShares(
  scores: i32,
  rows: i32,
  stride: i32,
  outputs: i32,
  scales: i32,
  columns: i32,
  step: i32,
): void {
  const bytes = addressOf(stride);
  const stepBytes = addressOf(step);
  for (let row = 0; row < rows; row += 2) {
    const line = addressOf(scores + row * stride);
    const sums = Two.gather(addressOf(outputs + 2 * row + 1), addressOf(outputs + 2 * row + 3));
    const inverses = v128.and(f64x2.div(Two.one(), sums), f64x2.gt(sums, Two.of(0)));
    for (let at: usize = 0, to = addressOf(columns + row); at < bytes; at += 16) {
      const scale = v128.load(addressOf(scales) + at);
      const a = f64x2.mul(v128.load(line + at), scale);
      const b = f64x2.mul(v128.load(line + bytes + at), scale);
      v128.store(to, f64x2.mul(Two.firsts(a, b), inverses));
      v128.store(to + stepBytes, f64x2.mul(Two.seconds(a, b), inverses));
      to += 2 * stepBytes;
    }
  }
}

export function multiplyByOverlaps(
  factors: i32,
  first: i32,
  second: i32,
  count: i32,
  step: i32,
  outputs: i32,
): void {
  const stepBytes = addressOf(step);
  for (let row: usize = 0; row < stepBytes; row += 64) {
    let sum0 = Two.of(0);
    let sum1 = Two.of(0);
    let sum2 = Two.of(0);
    let sum3 = Two.of(0);
    const end = addressOf(first + count * step);
    let b = addressOf(second) + row;
    for (let a = addressOf(first) + row; a < end; a += stepBytes, b += stepBytes) {
      sum0 = Two.multiplyAdd(v128.load(a), v128.load(b), sum0);
      sum1 = Two.multiplyAdd(v128.load(a, 16), v128.load(b, 16), sum1);
      sum2 = Two.multiplyAdd(v128.load(a, 32), v128.load(b, 32), sum2);
      sum3 = Two.multiplyAdd(v128.load(a, 48), v128.load(b, 48), sum3);
    }
    const from = addressOf(factors) + row;
    const to = addressOf(outputs) + row;
    v128.store(to, f64x2.mul(sum0, v128.load(from)));
    v128.store(to, f64x2.mul(sum1, v128.load(from, 16)), 16);
    v128.store(to, f64x2.mul(sum2, v128.load(from, 32)), 32);
    v128.store(to, f64x2.mul(sum3, v128.load(from, 48)), 48);
  }
}

export function addProducts(totals: i32, first: i32, second: i32, rows: i32): void {
  for (let at: usize = 0; at < addressOf(rows); at += 16) {
    const to = addressOf(totals) + at;
    const a = v128.load(addressOf(first) + at);
    v128.store(to, Two.multiplyAdd(a, v128.load(addressOf(second) + at), v128.load(to)));
  }
}

export function tallyRatios(ratios: i32, rows: i32, first: i32, second: i32, sums: i32): void {
  const start = addressOf(ratios);
  const least = Two.of(1e-300);
  for (let at = start; at < start + addressOf(rows); at += 16)
    v128.store(at, Two.log(f64x2.pmax(v128.load(at), least)));
  let totals = v128.load(addressOf(sums));
  let squares = v128.load(addressOf(sums), 16);
  for (let row = 0; row < rows; row++) {
    const information = load<f64>(addressOf(ratios + row));
    const apart = load<f64>(addressOf(first + row)) + load<f64>(addressOf(second + row));
    const both = f64x2(information, -information - apart);
    totals = f64x2.add(totals, both);
    squares = Two.multiplyAdd(both, both, squares);
  }
  v128.store(addressOf(sums), totals);
  v128.store(addressOf(sums), squares, 16);
}
