// Scores a row's block in every group: a multivariate Student-t, with gaps marginalised exactly.
import { Pair, Quad } from "../shared/vector-math";
import {
  Block,
  CONSTANT,
  COUNT,
  DISTANCE,
  LOG_DETERMINANT,
  LOG_SHRINKAGE,
  MEANS,
  offsets,
  POWER,
  pulls,
  readBlockRow,
  SHRINKAGE,
  triangle,
  values,
} from "./block-row";
import { Lanes, SCORE, Term } from "./lanes";

const LOG_TWO_PI = 1.8378770664093453;
/** For the four slots in hand: the marginal's constants, then its powers. */
const marginal = memory.data(64, 16);

/** Writes the offsets from four slots' means (0 at gaps), and their squared distances. */
function measure(term: Term, slot: i32): void {
  const stride = Lanes.capacity << 3;
  let mean = Lanes.wide(term.wideLane + MEANS, slot);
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
  const distance = Lanes.wide(term.wideLane + DISTANCE, slot);
  v128.store(distance, low);
  v128.store(distance, high, 16);
}

/**
 * Eliminates the gaps from two of the measured slots (`half` is 0 or 1), which corrects their
 * distances and leaves the LDLᵀ factors of the gaps' precision in `triangle`, and L⁻¹ times the
 * observed members' pull on the gaps in `pulls`. Returns the log determinant of that precision.
 */
function eliminateGaps(term: Term, slot: i32, half: i32, gapCount: i32): v128 {
  const stride = Lanes.capacity << 3;
  const precision = Lanes.wide(term.wideLane + MEANS + term.size, slot + 2 * half);
  const distanceAt = Lanes.wide(term.wideLane + DISTANCE, slot + 2 * half);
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
  measure(term, slot & ~3);
  eliminateGaps(term, slot & ~3, (slot >> 1) & 1, gapCount);
}

/** The constant of one slot's log density for `observed` members, before gaps are eliminated. */
export function constantOf(term: Term, slot: i32, observed: i32): f64 {
  const logDeterminant = load<f64>(Lanes.wide(term.wideLane + LOG_DETERMINANT, slot));
  if (Lanes.drawn) return -0.5 * (observed * LOG_TWO_PI + logDeterminant);
  const rows = <i32>load<f64>(Lanes.wide(term.wideLane + COUNT, slot));
  const logShrinkage = load<f64>(Lanes.wide(term.wideLane + LOG_SHRINKAGE, slot));
  const ratio = Block.halfGamma(term, rows + observed) - Block.halfGamma(term, rows);
  return ratio + 0.5 * (observed * logShrinkage - logDeterminant);
}

function marginalize(term: Term, slot: i32, gapCount: i32): void {
  for (let k = 0; k < 4; k++) {
    store<f64>(marginal + (k << 3), constantOf(term, slot + k, term.size - gapCount));
    store<f64>(
      marginal + (k << 3),
      load<f64>(Lanes.wide(term.wideLane + POWER, slot + k)) - 0.5 * gapCount,
      32,
    );
  }
  for (let half = 0; half < 2; half++) {
    const correction = f64x2.mul(eliminateGaps(term, slot, half, gapCount), f64x2.splat(0.5));
    v128.store(marginal + (half << 4), f64x2.sub(v128.load(marginal + (half << 4)), correction));
  }
}

export function scoreBlocks(terms: usize, count: i32, row: i32): void {
  for (let index = 0; index < count; index++) {
    const term = Lanes.term(terms, index);
    const gapCount = readBlockRow(term, row);
    if (gapCount == term.size) continue;
    for (let slot = 0; slot < Lanes.width; slot += 4) {
      measure(term, slot);
      let constants = Lanes.wide(term.wideLane + CONSTANT, slot);
      let powers = Lanes.wide(term.wideLane + POWER, slot);
      if (gapCount > 0) {
        marginalize(term, slot, gapCount);
        constants = marginal;
        powers = marginal + 32;
      }
      const distances = Lanes.wide(term.wideLane + DISTANCE, slot);
      let penalty = f32x4.pmax(
        f32x4.splat(0),
        Quad.fromPairs(v128.load(distances), v128.load(distances, 16)),
      );
      if (Lanes.drawn) {
        penalty = f32x4.mul(penalty, f32x4.splat(0.5));
      } else {
        const shrinkages = Lanes.wide(term.wideLane + SHRINKAGE, slot);
        penalty = Quad.log1p(
          f32x4.mul(penalty, Quad.fromPairs(v128.load(shrinkages), v128.load(shrinkages, 16))),
        );
        penalty = f32x4.mul(penalty, Quad.fromPairs(v128.load(powers), v128.load(powers, 16)));
      }
      const score = f32x4.sub(
        Quad.fromPairs(v128.load(constants), v128.load(constants, 16)),
        penalty,
      );
      const scores = Lanes.narrow(SCORE, slot);
      v128.store(scores, f32x4.add(v128.load(scores), score));
    }
  }
}
