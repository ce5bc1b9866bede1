// bb, dd and dpd. Each code has two narrow lanes, log(alpha + count) and the count. Code −1
// (unobserved) has them for the totals; the base lane holds minus the sum of those logs, so that
// every cell costs one addition, and an unobserved one cancels its own denominator.
// The prior is f32: the sum of the alphas, then each alpha.
import { Quad } from "../shared/vector-math";
import { BASE, Lanes, LOG_WEIGHT, SCORE } from "./lanes";

export function refreshDiscrete(terms: usize, count: i32): void {
  const stride = Lanes.capacity << 2;
  const base = Lanes.narrow(BASE, 0);
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    for (let level = 0; level <= term.size; level++) {
      const alpha = v128.load32_splat(term.prior + (level << 2));
      const logs = Lanes.narrow(term.narrowLane + 2 * level, 0);
      for (let at = 0; at < stride; at += 16) {
        const value = Quad.log(
          f32x4.add(alpha, f32x4.convert_i32x4_s(v128.load(logs + stride + at))),
        );
        v128.store(logs + at, value);
        if (level == 0) v128.store(base + at, f32x4.sub(v128.load(base + at), value));
      }
    }
  }
}

export function updateDiscrete(terms: usize, count: i32, row: i32, slot: i32, change: i32): void {
  const stride = Lanes.capacity << 2;
  const first = Lanes.narrow(0, slot);
  const changes = i32x4.splat(change);
  let denominators: f32 = 0;
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const level = load<i32>(term.cells + (row << 2)) + 1;
    const total = first + term.narrowLane * stride;
    if (level == 0) {
      denominators += load<f32>(total);
      continue;
    }
    const own = total + 2 * level * stride;
    const counts = i32x4.add(
      v128.load32_lane(own + stride, v128.load32_splat(total + stride), 1),
      changes,
    );
    v128.store32_lane(total + stride, counts, 0);
    v128.store32_lane(own + stride, counts, 1);
    const alphas = v128.load32_lane(term.prior + (level << 2), v128.load32_splat(term.prior), 1);
    const logs = Quad.log(f32x4.add(alphas, f32x4.convert_i32x4_s(counts)));
    v128.store32_lane(total, logs, 0);
    v128.store32_lane(own, logs, 1);
    denominators += f32x4.extract_lane(logs, 0);
  }
  store<f32>(Lanes.narrow(BASE, slot), -denominators);
}

/** Starts the score lane: the groups' weights and the row's discrete cells. */
export function scoreDiscrete(terms: usize, count: i32, row: i32, chosenLanes: usize): void {
  const stride = Lanes.capacity << 2;
  const first = Lanes.narrowStart;
  store<usize>(chosenLanes, Lanes.narrow(LOG_WEIGHT, 0));
  let end = chosenLanes + 4;
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const code = load<i32>(term.cells + (row << 2));
    store<usize>(end, first + (term.narrowLane + 2 * code + 2) * stride);
    end += (<usize>(code != term.tare)) << 2;
  }
  const base = Lanes.narrow(BASE, 0);
  const scores = Lanes.narrow(SCORE, 0);
  for (let at = 0, stop = Lanes.width << 2; at < stop; at += 64) {
    let a = v128.load(base + at);
    let b = v128.load(base + at, 16);
    let c = v128.load(base + at, 32);
    let d = v128.load(base + at, 48);
    for (let next = chosenLanes; next < end; next += 4) {
      const lane = load<usize>(next) + at;
      a = f32x4.add(a, v128.load(lane));
      b = f32x4.add(b, v128.load(lane, 16));
      c = f32x4.add(c, v128.load(lane, 32));
      d = f32x4.add(d, v128.load(lane, 48));
    }
    v128.store(scores + at, a);
    v128.store(scores + at, b, 16);
    v128.store(scores + at, c, 32);
    v128.store(scores + at, d, 48);
  }
}
