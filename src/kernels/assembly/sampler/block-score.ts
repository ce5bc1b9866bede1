// Scores a row's block in every group: a multivariate Student-t, with gaps marginalised exactly.
import { Pair, Quad } from "../shared/vector-math";
import { Block, offsets, pulls, readBlockRow, triangle, values } from "./block-row";
import { Lanes, Term } from "./lanes";
import { BlockWide, KindNarrow } from "./layout";

const LOG_TWO_PI = 1.8378770664093453;

/** Writes the slots' squared distances, four at a time, and the last four's offsets from their means (0 at gaps). */
function measure(term: Term, from: i32, to: i32): void {
  const stride = Lanes.capacity << 3;
  for (let slot = from; slot < to; slot += 4) {
    let mean = Lanes.wide(term.wideLane + BlockWide.Means, slot);
    let entry = mean + term.size * stride;
    let low = f64x2.splat(0);
    let high = low;
    for (let i = 0, size = term.size; i < size; i++, mean += stride, entry += stride) {
      const x = v128.load64_splat(values + (i << 3));
      const observed = f64x2.eq(x, x);
      const ownLow = v128.and(observed, f64x2.sub(x, v128.load(mean)));
      const ownHigh = v128.and(observed, f64x2.sub(x, v128.load(mean, 16)));
      const own = offsets + (i << 5);
      v128.store(own, ownLow);
      v128.store(own, ownHigh, 16);
      let sumLow = f64x2.splat(0);
      let sumHigh = sumLow;
      for (let other = offsets; other < own; other += 32, entry += stride) {
        sumLow = f64x2.add(sumLow, f64x2.mul(v128.load(entry), v128.load(other)));
        sumHigh = f64x2.add(sumHigh, f64x2.mul(v128.load(entry, 16), v128.load(other, 16)));
      }
      sumLow = f64x2.add(f64x2.add(sumLow, sumLow), f64x2.mul(v128.load(entry), ownLow));
      sumHigh = f64x2.add(f64x2.add(sumHigh, sumHigh), f64x2.mul(v128.load(entry, 16), ownHigh));
      low = f64x2.add(low, f64x2.mul(sumLow, ownLow));
      high = f64x2.add(high, f64x2.mul(sumHigh, ownHigh));
    }
    const distance = Lanes.wide(term.wideLane + BlockWide.Distance, slot);
    v128.store(distance, low);
    v128.store(distance, high, 16);
  }
}

/**
 * Eliminates the gaps from two of the measured slots (`half` is 0 or 1), which corrects their
 * distances and leaves the LDLᵀ factors of the gaps' precision in `triangle`, and L⁻¹ times the
 * observed members' pull on the gaps in `pulls`. Returns the log determinant of that precision.
 */
function eliminateGaps(term: Term, slot: i32, half: i32, gapCount: i32): v128 {
  const stride = Lanes.capacity << 3;
  const precision = Lanes.wide(term.wideLane + BlockWide.Means + term.size, slot + 2 * half);
  const distanceAt = Lanes.wide(term.wideLane + BlockWide.Distance, slot + 2 * half);
  let distance = v128.load(distanceAt);
  let determinant = f64x2.splat(1);
  for (let a = 0; a < gapCount; a++) {
    const member = Block.gap(a);
    let pull = f64x2.splat(0);
    for (let j = 0; j < term.size; j++) {
      const entry = v128.load(precision + Block.symmetric(member, j) * stride);
      pull = f64x2.add(pull, f64x2.mul(entry, v128.load(offsets + (j << 5) + (half << 4))));
    }
    const own = triangle + (Block.lower(a, 0) << 4);
    const diagonal = v128.load(precision + Block.lower(member, member) * stride);
    let pivot = diagonal;
    for (let b = 0; b < a; b++) {
      const other = triangle + (Block.lower(b, 0) << 4);
      let entry = v128.load(precision + Block.lower(member, Block.gap(b)) * stride);
      for (let k = 0; k < b; k++) {
        entry = f64x2.sub(entry, f64x2.mul(v128.load(own + (k << 4)), v128.load(other + (k << 4))));
      }
      v128.store(own + (b << 4), entry);
    }
    for (let b = 0; b < a; b++) {
      const entry = v128.load(own + (b << 4));
      const factor = f64x2.div(entry, v128.load(triangle + (Block.lower(b, b) << 4)));
      v128.store(own + (b << 4), factor);
      pivot = f64x2.sub(pivot, f64x2.mul(factor, entry));
      pull = f64x2.sub(pull, f64x2.mul(factor, v128.load(pulls + (b << 4))));
    }
    pivot = f64x2.pmax(f64x2.mul(f64x2.abs(diagonal), f64x2.splat(1e-15)), pivot);
    v128.store(own + (a << 4), pivot);
    v128.store(pulls + (a << 4), pull);
    distance = f64x2.sub(distance, f64x2.div(f64x2.mul(pull, pull), pivot));
    determinant = f64x2.mul(determinant, pivot);
  }
  v128.store(distanceAt, distance);
  return Pair.log(determinant);
}

/** Leaves one slot's elimination in `triangle` and `pulls`, in the half that `slot & 1` names. */
export function eliminateGapsIn(term: Term, slot: i32, gapCount: i32): void {
  measure(term, slot & ~3, (slot & ~3) + 4);
  eliminateGaps(term, slot & ~3, (slot >> 1) & 1, gapCount);
}

/** The constant of one slot's log density for `observed` members, before gaps are eliminated. */
export function constantOf(term: Term, slot: i32, observed: i32): f64 {
  const logDeterminant = load<f64>(Lanes.wide(term.wideLane + BlockWide.LogDeterminant, slot));
  if (Lanes.drawn) return -0.5 * (observed * LOG_TWO_PI + logDeterminant);
  const rows = <i32>load<f64>(Lanes.wide(term.wideLane + BlockWide.Count, slot));
  const logShrinkage = load<f64>(Lanes.wide(term.wideLane + BlockWide.LogShrinkage, slot));
  const ratio = Block.halfGamma(term, rows + observed) - Block.halfGamma(term, rows);
  return ratio + 0.5 * (observed * logShrinkage - logDeterminant);
}

function measureWithGaps(term: Term, gapCount: i32): void {
  for (let slot = 0; slot < Lanes.width; slot += 4) {
    measure(term, slot, slot + 4);
    for (let k = slot; k < slot + 4; k++) {
      const power = load<f64>(Lanes.wide(term.wideLane + BlockWide.Power, k)) - 0.5 * gapCount;
      store<f64>(Lanes.wide(term.wideLane + BlockWide.RowPower, k), power);
      store<f64>(
        Lanes.wide(term.wideLane + BlockWide.RowConstant, k),
        constantOf(term, k, term.size - gapCount),
      );
    }
    for (let half = 0; half < 2; half++) {
      const correction = f64x2.mul(eliminateGaps(term, slot, half, gapCount), f64x2.splat(0.5));
      const constants = Lanes.wide(term.wideLane + BlockWide.RowConstant, slot + 2 * half);
      v128.store(constants, f64x2.sub(v128.load(constants), correction));
    }
  }
}

export function scoreBlocks(terms: usize, count: i32, row: i32): void {
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const gapCount = readBlockRow(term, row);
    if (gapCount == term.size) continue;
    if (gapCount > 0) measureWithGaps(term, gapCount);
    else measure(term, 0, Lanes.width);
    const constants = Lanes.wide(
      term.wideLane + (gapCount > 0 ? BlockWide.RowConstant : BlockWide.Constant),
      0,
    );
    const powers = Lanes.wide(
      term.wideLane + (gapCount > 0 ? BlockWide.RowPower : BlockWide.Power),
      0,
    );
    const distances = Lanes.wide(term.wideLane + BlockWide.Distance, 0);
    const shrinkages = Lanes.wide(term.wideLane + BlockWide.Shrinkage, 0);
    const scores = Lanes.narrow(KindNarrow.Score, 0);
    const drawn = Lanes.drawn;
    for (let at = 0, stop = Lanes.width << 3; at < stop; at += 32) {
      let penalty = f32x4.pmax(f32x4.splat(0), Quad.loadWide(distances + at));
      if (drawn) {
        penalty = f32x4.mul(penalty, f32x4.splat(0.5));
      } else {
        penalty = Quad.log1p(f32x4.mul(penalty, Quad.loadWide(shrinkages + at)));
        penalty = f32x4.mul(penalty, Quad.loadWide(powers + at));
      }
      const score = f32x4.sub(Quad.loadWide(constants + at), penalty);
      v128.store(scores + (at >> 1), f32x4.add(v128.load(scores + (at >> 1)), score));
    }
  }
}
