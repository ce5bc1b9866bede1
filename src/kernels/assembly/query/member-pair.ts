import { pairBytesOf } from "./factor";
import { addressOf, Two } from "./two";

export function addMemberPair(
  totals: i32,
  rows: i32,
  step: i32,
  first: i32,
  second: i32,
  a: i32,
  b: i32,
  groups: i32,
  size: i32,
  weights: i32,
  count: i32,
  logShare: f64,
  scratch: i32,
): void {
  const bytes = addressOf(rows);
  const xs = addressOf(first);
  const ys = addressOf(second);
  const offsets = addressOf(scratch);
  const work = offsets + addressOf(step);
  for (let at: usize = 0; at < bytes; at += 16) {
    const next = addressOf(step) + at;
    const offset = f64x2.add(v128.load(xs + next), v128.load(ys + next));
    v128.store(offsets + at, f64x2.add(offset, Two.of(logShare)));
  }
  for (let group = 0; group < count; group++) {
    const weight = load<f64>(addressOf(weights + group));
    if (weight == 0) continue;
    const location = addressOf(groups + (group & 1)) + <usize>(group >> 1) * pairBytesOf(size);
    const shape = location + 16 * size;
    const constants = shape + 48 * size * size;
    // x alone, and then y given x.
    const spread = load<f64>(shape + 16 * (a * size + a));
    const covariance = load<f64>(shape + 16 * (a * size + b));
    const own = load<f64>(shape + 16 * (b * size + b));
    const link = covariance / spread;
    const rest = max(own - link * covariance, 1e-15 * own);
    const centreX = Two.at(location + 16 * a);
    const centreY = Two.at(location + 16 * b);
    const sharpX = Two.of(1 / spread);
    const sharpY = Two.of(1 / rest);
    for (let at: usize = 0; at < bytes; at += 16) {
      const x = f64x2.sub(v128.load(xs + at), centreX);
      const y = Two.less(f64x2.sub(v128.load(ys + at), centreY), x, Two.of(link));
      const alone = Two.multiplyAdd(f64x2.mul(x, x), sharpX, Two.one());
      v128.store(work + at, Two.log(Two.multiplyAdd(f64x2.mul(y, y), sharpY, alone)));
    }
    const power = Two.of(-0.5 * load<f64>(constants + 16 * size) - 1);
    const peak = f64x2.add(Two.at(constants + 16), Two.log(Two.of(weight / sqrt(spread * rest))));
    for (let at: usize = 0; at < bytes; at += 16) {
      const top = f64x2.add(peak, v128.load(offsets + at));
      const term = Two.exp(Two.multiplyAdd(v128.load(work + at), power, top));
      const to = addressOf(totals) + at;
      v128.store(to, f64x2.add(v128.load(to), term));
    }
  }
}
