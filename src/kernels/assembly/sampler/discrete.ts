// bb, dd and dpd. Each code has two narrow lanes, log(alpha + count) and the count. Code −1
// (unobserved) has them for the totals, unless the feature is gapless and its totals are the sizes.
// The base lane holds the score of a row with each feature at its tare, or of its denominator alone
// where it has no tare. So a cell at its tare costs nothing, and an unobserved one cancels its own
// denominator. The prior is f32: the sum of the alphas, then each alpha.
import { Quad } from "../shared/vector-math";
import { Lanes } from "./lanes";
import { KindNarrow, KindWide, LevelLane } from "./layout";

/** The sums of the gapless features' alphas, then NaN up to a multiple of four. */
let totalAlphas: usize, totalAlphasEnd: usize;
/** Three lists, each with room for two entries a term and four more. */
let firstList: usize, secondList: usize, thirdList: usize;

/** `scratch` has room for four such lists. */
export function setDiscreteScratch(scratch: usize, count: i32): void {
  const bytes = 8 * count + 16;
  totalAlphas = scratch;
  firstList = totalAlphas + bytes;
  secondList = firstList + bytes;
  thirdList = secondList + bytes;
}

/** Changes the part of a slot's base that comes from lanes, and takes off the gapless denominators. */
function changeBase(slot: i32, change: f64): void {
  const size = f32x4.convert_i32x4_s(v128.load32_splat(Lanes.narrow(KindNarrow.Size, slot)));
  let logs = f32x4.splat(0);
  for (let at = totalAlphas; at < totalAlphasEnd; at += 16) {
    const alphas = v128.load(at);
    logs = f32x4.add(logs, v128.and(f32x4.eq(alphas, alphas), Quad.log(f32x4.add(alphas, size))));
  }
  const sum = load<f64>(Lanes.wide(KindWide.BaseSum, slot)) + change;
  store<f64>(Lanes.wide(KindWide.BaseSum, slot), sum);
  store<f32>(Lanes.narrow(KindNarrow.Base, slot), <f32>(sum - Quad.sum(logs)));
}

/** Derives the logs and the base from the counts, for the slots that are scored. */
export function refreshDiscrete(terms: usize, count: i32): void {
  const stride = Lanes.capacity << 2;
  const sums = Lanes.wide(KindWide.BaseSum, 0);
  totalAlphasEnd = totalAlphas;
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    store<f32>(totalAlphasEnd, load<f32>(term.prior));
    totalAlphasEnd += term.gapless << 2;
    for (let level = term.gapless; level <= term.size; level++) {
      const alpha = v128.load32_splat(term.prior + (level << 2));
      const logs = Lanes.narrow(term.narrowLane + LevelLane.Lanes * level, 0);
      for (let at = 0, stop = Lanes.width << 2; at < stop; at += 16) {
        const counts = f32x4.convert_i32x4_s(v128.load(logs + stride + at));
        v128.store(logs + at, Quad.log(f32x4.add(alpha, counts)));
      }
      if (level != 0 && level != term.tare + 1) continue;
      const sign = level == 0 ? -1.0 : 1.0;
      for (let at = 0, stop = Lanes.width << 2; at < stop; at += 4)
        store<f64>(sums + 2 * at, load<f64>(sums + 2 * at) + sign * load<f32>(logs + at));
    }
  }
  v128.store(totalAlphasEnd, f32x4.splat(NaN));
  for (let slot = 0; slot < Lanes.width; slot++) changeBase(slot, 0);
}

/** The slot's size must have changed already. The counts change first, so that their logs go four at a time. */
export function updateDiscrete(terms: usize, count: i32, row: i32, slot: i32, change: i32): void {
  const stride = Lanes.capacity << 2;
  const first = Lanes.narrow(0, slot);
  const places = firstList;
  const values = secondList;
  const signs = thirdList;
  let end = 0;
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const code = load<i32>(term.cells + (row << 2));
    const total = first + term.narrowLane * stride;
    if (!term.gapless) {
      if (code < 0) continue;
      const rows = load<i32>(total + stride) + change;
      store<i32>(total + stride, rows);
      store<usize>(places + end, total);
      store<f32>(values + end, load<f32>(term.prior) + <f32>rows);
      store<i32>(signs + end, -1);
      end += 4;
    }
    const own = total + 2 * (code + 1) * stride;
    const rows = load<i32>(own + stride) + change;
    store<i32>(own + stride, rows);
    store<usize>(places + end, own);
    store<f32>(values + end, load<f32>(term.prior + (code << 2), 4) + <f32>rows);
    store<i32>(signs + end, <i32>(code == term.tare));
    end += 4;
  }
  for (let at = 0; at < end; at += 16)
    v128.store(values + at, Quad.log(Quad.loadFresh(values + at)));
  // Differences of f32 are exact in f64, so the base never drifts from its lanes.
  let baseChange = 0.0;
  for (let at = 0; at < end; at += 4) {
    const place = load<usize>(places + at);
    const log = load<f32>(values + at);
    baseChange += <f64>load<i32>(signs + at) * (<f64>log - <f64>load<f32>(place));
    store<f32>(place, log);
  }
  changeBase(slot, baseChange);
}

/** Starts the score lane: the groups' weights and the row's discrete cells. */
export function scoreDiscrete(terms: usize, count: i32, row: i32): void {
  const stride = Lanes.capacity << 2;
  const first = Lanes.narrowStart + 2 * stride;
  const added = firstList;
  const taken = secondList;
  // Drawn, a cell's lane already has its tare's taken off.
  const takenStep = Lanes.drawn ? 0 : 4;
  let addedEnd = added;
  let takenEnd = taken;
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const code = load<i32>(term.cells + (row << 2));
    const tare = term.tare;
    const differs = -(<i32>(code != tare));
    store<usize>(addedEnd, first + (term.narrowLane + LevelLane.Lanes * code) * stride);
    addedEnd += differs & 4;
    if (tare < 0) continue;
    store<usize>(takenEnd, first + (term.narrowLane + LevelLane.Lanes * tare) * stride);
    takenEnd += differs & takenStep;
  }
  store<usize>(addedEnd, Lanes.narrow(KindNarrow.LogWeight, 0));
  Lanes.addUp(Lanes.narrow(KindNarrow.Base, 0), added, addedEnd + 4, taken, takenEnd);
}
