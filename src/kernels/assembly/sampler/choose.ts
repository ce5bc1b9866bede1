// Draws a slot in proportion to the exponentials of the score lane.
import { log, Quad } from "../shared/vector-math";
import { Lanes } from "./lanes";
import { KindNarrow } from "./layout";

let state: u64 = 0;
let peak: f32 = 0;
let total: f32 = 0;

export function seed(high: u32, low: u32): void {
  state = ((<u64>high) << 32) | low;
}

/** SplitMix64 (Steele, Lea and Flood, 2014). */
function uniform(): f32 {
  state += 0x9e3779b97f4a7c15;
  let bits = (state ^ (state >> 30)) * 0xbf58476d1ce4e5b9;
  bits = (bits ^ (bits >> 27)) * 0x94d049bb133111eb;
  return (<f32>(<i32>(bits >> 41)) + 0.5) * <f32>(1.0 / 8388608.0);
}

/** Turns the scores into weights, with running sums down each of the four vector positions. */
export function accumulate(): void {
  const first = Lanes.narrow(KindNarrow.Score, 0);
  const end = Lanes.narrow(KindNarrow.Score, Lanes.width);
  let peaks = f32x4.splat(-3e38);
  for (let at = first; at < end; at += 16) peaks = f32x4.pmax(peaks, v128.load(at));
  peaks = f32x4.pmax(peaks, f32x4.shuffle(peaks, peaks, 2, 3, 0, 1));
  peaks = f32x4.pmax(peaks, f32x4.shuffle(peaks, peaks, 1, 0, 3, 2));
  let sums = f32x4.splat(0);
  for (let at = first; at < end; at += 16) {
    sums = f32x4.add(sums, Quad.exp(f32x4.sub(v128.load(at), peaks)));
    v128.store(at, sums);
  }
  peak = f32x4.extract_lane(peaks, 0);
  total = Quad.sum(sums);
}

/** After `accumulate`: the log of the weights' sum. */
export function logTotal(): f64 {
  return <f64>peak + log(total);
}

/** After `accumulate`: picks a vector position by its sum, then counts the running sums below a draw. */
export function choose(): i32 {
  const first = Lanes.narrow(KindNarrow.Score, 0);
  const last = Lanes.narrow(KindNarrow.Score, Lanes.width - 4);
  const target = uniform() * total;
  const one = load<f32>(last);
  const two = one + load<f32>(last, 4);
  const three = two + load<f32>(last, 8);
  const position = <i32>(one < target) + <i32>(two < target) + <i32>(three < target);
  const within = f32x4.splat(uniform() * load<f32>(last + (position << 2)));
  let below = i32x4.splat(0);
  for (let at = first; at < last; at += 16)
    below = i32x4.sub(below, f32x4.lt(v128.load(at), within));
  v128.store(first, below);
  return 4 * load<i32>(first + (position << 2)) + position;
}
