// The gain of a split is Σ G² / (H + penalty) over its two sides, less the same of their union.
import { sumOfCells } from "./histogram";
import { CELL, Job } from "./job";

/** A leaf, and its best split. Its rows are runs of two lists: those it learns from, and the rest. */
@unmanaged
export class Leaf {
  total: v128;
  left: v128;
  /** Of a split on levels: a bit for each bin that goes left. */
  lowBits: v128;
  highBits: v128;
  bagStart: usize;
  bagEnd: usize;
  restStart: usize;
  restEnd: usize;
  histograms: usize;
  /** Where its parent refers to it. */
  link: usize;
  gain: f32;
  input: i32;
  /** Of a split on a number: the bins from `firstBin`, which is 0 or 1, to `lastBin` go left. */
  firstBin: i32;
  lastBin: i32;
}

export const LEAF_BYTES = 112;
export const BITS_OFFSET: usize = 32;
/** Less curvature than this is what subtraction leaves of an empty bin. */
const EMPTY: f32 = 1e-3;
/** With so few levels, the best subset is no more a matter of luck than the best cut of a number. */
const FEW_LEVELS = 4;

const sortedCells = memory.data(260 * 16, 16);
const sortedBins = memory.data(256);
const sortedKeys = memory.data(256 * 4, 4);

/** The last of the cells that `bestCut` sent left. */
let cut = 0;

function curvatureAt(cell: usize): f32 {
  return load<f32>(cell, 12);
}

function isLeftGreater(leaf: Leaf): bool {
  return f32x4.extract_lane(leaf.left, 3) * 2 > f32x4.extract_lane(leaf.total, 3);
}

function worth(cell: v128, penalty: f32): f32 {
  const squares = f32x4.mul(cell, cell);
  const sum =
    f32x4.extract_lane(squares, 0) +
    f32x4.extract_lane(squares, 1) +
    f32x4.extract_lane(squares, 2);
  return sum / (f32x4.extract_lane(cell, 3) + penalty);
}

/** The greatest worth of two sides, of which the left is `start` and the first few cells. */
function bestCut(cells: usize, count: i32, start: v128, total: v128, penalty: f32): f32 {
  const least = f32x4.splat(Job.leastCurvature);
  const penalties = f32x4.splat(penalty);
  const totalA = f32x4.shuffle(total, total, 0, 0, 0, 0);
  const totalB = f32x4.shuffle(total, total, 1, 1, 1, 1);
  const totalC = f32x4.shuffle(total, total, 2, 2, 2, 2);
  const totalH = f32x4.shuffle(total, total, 3, 3, 3, 3);
  const isSketched = Job.width > 1;
  let best = f32x4.splat(0);
  let places = i32x4.splat(0);
  let fourth = start;
  for (let place = 0; place < count; place += 4) {
    const at = cells + place * CELL;
    const first = f32x4.add(fourth, v128.load(at));
    const second = f32x4.add(first, v128.load(at, 16));
    const third = f32x4.add(second, v128.load(at, 32));
    fourth = f32x4.add(third, v128.load(at, 48));
    // Transposed, so that four cuts are judged at once.
    const lowEarly = f32x4.shuffle(first, second, 0, 4, 1, 5);
    const lowLate = f32x4.shuffle(third, fourth, 0, 4, 1, 5);
    const highEarly = f32x4.shuffle(first, second, 2, 6, 3, 7);
    const highLate = f32x4.shuffle(third, fourth, 2, 6, 3, 7);
    const a = i64x2.shuffle(lowEarly, lowLate, 0, 2);
    const leftH = i64x2.shuffle(highEarly, highLate, 1, 3);
    const rightH = f32x4.sub(totalH, leftH);
    const restA = f32x4.sub(totalA, a);
    let left = f32x4.mul(a, a);
    let right = f32x4.mul(restA, restA);
    if (isSketched) {
      const b = i64x2.shuffle(lowEarly, lowLate, 1, 3);
      const c = i64x2.shuffle(highEarly, highLate, 0, 2);
      const restB = f32x4.sub(totalB, b);
      const restC = f32x4.sub(totalC, c);
      left = f32x4.add(left, f32x4.add(f32x4.mul(b, b), f32x4.mul(c, c)));
      right = f32x4.add(right, f32x4.add(f32x4.mul(restB, restB), f32x4.mul(restC, restC)));
    }
    const sides = f32x4.add(
      f32x4.div(left, f32x4.add(leftH, penalties)),
      f32x4.div(right, f32x4.add(rightH, penalties)),
    );
    const allowed = v128.and(sides, f32x4.ge(f32x4.pmin(leftH, rightH), least));
    places = v128.bitselect(i32x4.splat(place), places, f32x4.gt(allowed, best));
    best = f32x4.pmax(best, allowed);
  }
  let peak = f32x4.pmax(best, f32x4.shuffle(best, best, 2, 3, 0, 1));
  peak = f32x4.pmax(peak, f32x4.shuffle(peak, peak, 1, 0, 3, 2));
  const lane = ctz(i32x4.bitmask(f32x4.eq(best, peak)));
  cut = i32x4.extract_lane(i8x16.swizzle(places, i32x4.splat(0x03020100 + lane * 0x04040404)), 0);
  cut = min(cut + lane, count - 1);
  return f32x4.extract_lane(peak, 0);
}

/** As `bestCut`, for one cut drawn evenly between the outermost cells that hold rows. */
function randomCut(cells: usize, count: i32, start: v128, total: v128, penalty: f32): f32 {
  let first = 0;
  let last = count - 1;
  while (first < last && curvatureAt(cells + first * CELL) < EMPTY) first++;
  while (first < last && curvatureAt(cells + last * CELL) < EMPTY) last--;
  cut = first + <i32>(((Job.random() >> 32) * <u64>(last - first)) >> 32);
  const left = f32x4.add(start, sumOfCells(cells + first * CELL, cut - first + 1));
  const right = f32x4.sub(total, left);
  if (min(f32x4.extract_lane(left, 3), f32x4.extract_lane(right, 3)) < Job.leastCurvature) return 0;
  return worth(left, penalty) + worth(right, penalty);
}

function tryNumber(leaf: Leaf, input: i32, histogram: usize, binCount: i32): void {
  const cells = histogram + CELL;
  const total = leaf.total;
  const hasGaps = curvatureAt(histogram) >= EMPTY;
  for (let gapsLeft = 0; gapsLeft <= <i32>hasGaps; gapsLeft++) {
    const start = gapsLeft ? v128.load(histogram) : f32x4.splat(0);
    const sides = Job.randomCuts
      ? randomCut(cells, binCount - 1, start, total, Job.penalty)
      : bestCut(cells, binCount - 1, start, total, Job.penalty);
    const gain = sides - worth(total, Job.penalty);
    if (!(gain > leaf.gain)) continue;
    leaf.gain = gain;
    leaf.input = input;
    leaf.left = f32x4.add(start, sumOfCells(cells, cut + 1));
    // The cut lies in the middle of any empty bins, and gaps never met go with the greater side.
    let last = cut;
    while (last + 2 < binCount && curvatureAt(cells + (last + 1) * CELL) < EMPTY) last++;
    leaf.lastBin = 1 + (Job.randomCuts ? cut : (cut + last) >> 1);
    const isGreater = isLeftGreater(leaf);
    leaf.firstBin = hasGaps ? 1 - gapsLeft : <i32>!isGreater;
  }
}

/** The best subset of levels is a run of them in the order of their mean gradients (Fisher, 1958). */
function tryLevels(leaf: Leaf, input: i32, histogram: usize, binCount: i32): void {
  let count = 0;
  for (let bin = 0; bin < binCount; bin++) {
    const cell = histogram + bin * CELL;
    if (curvatureAt(cell) < EMPTY) continue;
    const key = load<f32>(cell) / (curvatureAt(cell) + Job.levelPenalty);
    let place = count++;
    for (; place > 0 && load<f32>(sortedKeys + ((place - 1) << 2)) > key; place--) {
      store<f32>(sortedKeys + (place << 2), load<f32>(sortedKeys + ((place - 1) << 2)));
      store<u8>(sortedBins + place, load<u8>(sortedBins + place - 1));
    }
    store<f32>(sortedKeys + (place << 2), key);
    store<u8>(sortedBins + place, bin);
  }
  if (count < 2) return;
  for (let place = 0; place < count + 3; place++) {
    const cell = histogram + <usize>load<u8>(sortedBins + place) * CELL;
    v128.store(sortedCells + place * CELL, place < count ? v128.load(cell) : f32x4.splat(0));
  }
  const penalty = Job.penalty + (count > FEW_LEVELS ? Job.levelPenalty : 0);
  const sides = Job.randomCuts
    ? randomCut(sortedCells, count, f32x4.splat(0), leaf.total, penalty)
    : bestCut(sortedCells, count, f32x4.splat(0), leaf.total, penalty);
  const gain = sides - worth(leaf.total, Job.penalty);
  if (!(gain > leaf.gain)) return;
  leaf.gain = gain;
  leaf.input = input;
  leaf.left = sumOfCells(sortedCells, cut + 1);
  // Levels that the leaf lacks go with the greater side.
  const isGreater = isLeftGreater(leaf);
  leaf.lowBits = leaf.highBits = i32x4.splat(isGreater ? -1 : 0);
  const end = isGreater ? count : cut + 1;
  for (let place = isGreater ? cut + 1 : 0; place < end; place++) {
    const bin = load<u8>(sortedBins + place);
    const at = changetype<usize>(leaf) + BITS_OFFSET + <usize>(bin >> 3);
    store<u8>(at, load<u8>(at) ^ (1 << (bin & 7)));
  }
}

/** Leaves `gain` at 0 where no split helps. */
export function findSplit(leaf: Leaf, inputs: usize, inputCount: i32): void {
  leaf.gain = 0;
  if (f32x4.extract_lane(leaf.total, 3) < 2 * Job.leastCurvature) return;
  for (let i = 0, histogram = leaf.histograms; i < inputCount; i++) {
    const input = load<i32>(inputs + (i << 2));
    const binCount = Job.binCount(input);
    if (binCount < 0) tryLevels(leaf, input, histogram, -binCount);
    else tryNumber(leaf, input, histogram, binCount);
    histogram += Job.histogramBytes(input);
  }
}
