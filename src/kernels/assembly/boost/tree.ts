// Grows one tree, always splitting the leaf that gains most. src/boost/trees/trees.ts gives its form.
import { fillHistograms, subtractHistograms, sumOfCells } from "./histogram";
import { Job } from "./job";
import { BITS_OFFSET, findSplit, Leaf, LEAF_BYTES } from "./split";

const MOST_LEAVES = 256;
/** A Newton step on a class that the leaf thought impossible would otherwise overshoot. */
const LONGEST_STEP: f32 = 8;

const leaves = memory.data(MOST_LEAVES * LEAF_BYTES, 16);
const goesLeft = memory.data(256, 16);

/** Three lists with room for every row. */
let bag: usize = 0;
let rest: usize = 0;
let spare: usize = 0;
let histograms: usize = 0;

export function setScratch(lists: usize, histogramSpace: usize): void {
  bag = lists;
  rest = bag + ((Job.rowCount + 1) << 2);
  spare = rest + ((Job.rowCount + 1) << 2);
  histograms = histogramSpace;
}

function leafAt(index: i32): Leaf {
  return changetype<Leaf>(leaves + index * LEAF_BYTES);
}

/** Each row outside the run that is held out enters the bag with probability `share`. */
function drawBag(root: Leaf, from: i32, to: i32, share: f32): void {
  const limit = <u32>(share * 65536);
  let bagEnd = bag;
  let restEnd = rest;
  let bits: u64 = 0;
  for (let row = 0; row < Job.rowCount; row++, bits >>= 16) {
    if ((row & 3) == 0) bits = Job.random();
    const isIn =
      (<usize>(((<u32>bits) & 0xffff) < limit)) & (<usize>(<u32>(row - from) >= <u32>(to - from)));
    store<i32>(bagEnd, row);
    store<i32>(restEnd, row);
    bagEnd += isIn << 2;
    restEnd += (isIn ^ 1) << 2;
  }
  root.bagStart = bag;
  root.bagEnd = bagEnd;
  root.restStart = rest;
  root.restEnd = restEnd;
}

/** Moves the rows that go left to the front, keeping their order and without a branch. */
function partition(start: usize, end: usize, bins: usize): usize {
  let left = start;
  let right = spare;
  for (let at = start; at < end; at += 4) {
    const row = load<u32>(at);
    const step = <usize>load<u8>(goesLeft + <usize>load<u8>(bins + row));
    store<u32>(left, row);
    store<u32>(right, row);
    left += step;
    right += step ^ 4;
  }
  memory.copy(left, spare, right - spare);
  return left;
}

function divide(leaf: Leaf, right: Leaf): void {
  const binCount = Job.binCount(leaf.input);
  if (binCount > 0) {
    memory.fill(goesLeft, 0, binCount);
    memory.fill(goesLeft + leaf.firstBin, 4, leaf.lastBin + 1 - leaf.firstBin);
  }
  for (let bin = 0; bin < -binCount; bin++) {
    const bits = load<u8>(changetype<usize>(leaf) + BITS_OFFSET + (bin >> 3));
    store<u8>(goesLeft + bin, (((<i32>bits) >> (bin & 7)) & 1) << 2);
  }
  const bins = Job.column(leaf.input);
  right.bagEnd = leaf.bagEnd;
  right.restEnd = leaf.restEnd;
  leaf.bagEnd = right.bagStart = partition(leaf.bagStart, leaf.bagEnd, bins);
  leaf.restEnd = right.restStart = partition(leaf.restStart, leaf.restEnd, bins);
  right.total = f32x4.sub(leaf.total, leaf.left);
  leaf.total = leaf.left;
}

/**
 * Gives the number of leaves. Writes for each split four i32 at `splits`, 32 bytes at `sets` and an
 * f32 at `gains`. The rows from `from` to `to` are held out.
 */
export function growTree(
  inputs: usize,
  inputCount: i32,
  from: i32,
  to: i32,
  share: f32,
  leafLimit: i32,
  splits: usize,
  sets: usize,
  gains: usize,
): i32 {
  let bytes: usize = 0;
  for (let i = 0; i < inputCount; i++) bytes += Job.histogramBytes(load<i32>(inputs + (i << 2)));
  const root = leafAt(0);
  drawBag(root, from, to, share);
  root.histograms = histograms;
  root.link = 0;
  fillHistograms(histograms, bytes, inputs, inputCount, root.bagStart, root.bagEnd);
  root.total = sumOfCells(histograms, abs(Job.binCount(load<i32>(inputs))));
  findSplit(root, inputs, inputCount);

  const limit = min(leafLimit, MOST_LEAVES);
  let count = 1;
  while (count < limit) {
    let chosen = 0;
    for (let i = 1; i < count; i++) if (leafAt(i).gain > leafAt(chosen).gain) chosen = i;
    const left = leafAt(chosen);
    if (left.gain <= 0) break;
    const right = leafAt(count);
    const index = count - 1;
    const split = splits + (index << 4);
    if (left.link) store<i32>(left.link, index);
    const test = Job.binCount(left.input) < 0 ? -1 : (left.lastBin << 1) | left.firstBin;
    v128.store(split, i32x4(left.input, test, ~chosen, ~count));
    memory.copy(sets + (index << 5), changetype<usize>(left) + BITS_OFFSET, 32);
    store<f32>(gains + (index << 2), left.gain);
    left.link = split + 8;
    right.link = split + 12;
    divide(left, right);
    if (++count == limit) break;

    // Only the smaller child's rows are visited.
    const parent = left.histograms;
    const isLeftSmaller = left.bagEnd - left.bagStart < right.bagEnd - right.bagStart;
    const smaller = isLeftSmaller ? left : right;
    const larger = isLeftSmaller ? right : left;
    larger.histograms = parent;
    smaller.histograms = histograms + <usize>(count - 1) * bytes;
    fillHistograms(smaller.histograms, bytes, inputs, inputCount, smaller.bagStart, smaller.bagEnd);
    subtractHistograms(parent, smaller.histograms, bytes);
    findSplit(left, inputs, inputCount);
    findSplit(right, inputs, inputCount);
  }
  return count;
}

/** A Newton step for each class: Σ w (y − p) / (Σ w p (1 − p) + penalty). */
function classSteps(leaf: Leaf, rate: f32, values: usize): void {
  const bytes = <usize>(Job.width << 2);
  memory.fill(values, 0, bytes);
  for (let at = leaf.bagStart; at < leaf.bagEnd; at += 4) {
    const offset = load<u32>(at) << 2;
    const own = values + ((<i32>load<f32>(Job.responses + offset)) << 2);
    store<f32>(own, load<f32>(own) + load<f32>(Job.weights + offset));
  }
  for (let part: usize = 0; part < bytes; part += 16) {
    let expected = f32x4.splat(0);
    let squares = expected;
    for (let at = leaf.bagStart; at < leaf.bagEnd; at += 4) {
      const row = <usize>load<u32>(at);
      const chance = v128.load(Job.probabilities + row * bytes + part);
      const weighted = f32x4.mul(chance, v128.load32_splat(Job.weights + (row << 2)));
      expected = f32x4.add(expected, weighted);
      squares = f32x4.add(squares, f32x4.mul(weighted, chance));
    }
    const curvature = f32x4.add(f32x4.sub(expected, squares), f32x4.splat(Job.penalty));
    const step = f32x4.div(f32x4.sub(v128.load(values + part), expected), curvature);
    const bounded = f32x4.pmax(
      f32x4.pmin(step, f32x4.splat(LONGEST_STEP)),
      f32x4.splat(-LONGEST_STEP),
    );
    v128.store(values + part, f32x4.mul(bounded, f32x4.splat(rate)));
  }
}

function addToRows(scores: usize, start: usize, end: usize, values: usize): void {
  const bytes = <usize>(Job.width << 2);
  if (bytes == 4) {
    const value = load<f32>(values);
    for (let at = start; at < end; at += 4) {
      const own = scores + (load<u32>(at) << 2);
      store<f32>(own, load<f32>(own) + value);
    }
    return;
  }
  for (let at = start; at < end; at += 4) {
    const own = scores + <usize>load<u32>(at) * bytes;
    for (let part: usize = 0; part < bytes; part += 16)
      v128.store(own + part, f32x4.add(v128.load(own + part), v128.load(values + part)));
  }
}

/** Writes the values of the last tree's leaves, and adds them to the scores of all rows. */
export function applyTree(scores: usize, leafCount: i32, rate: f32, values: usize): void {
  for (let i = 0; i < leafCount; i++) {
    const leaf = leafAt(i);
    const own = values + ((i * Job.width) << 2);
    const curvature = f32x4.extract_lane(leaf.total, 3) + Job.penalty;
    if (Job.width > 1) classSteps(leaf, rate, own);
    else store<f32>(own, (rate * f32x4.extract_lane(leaf.total, 0)) / curvature);
    // Eight significant bits store in half the space, and later trees make up for the rounding.
    for (let k = 0; k < Job.width; k++)
      store<u32>(own + (k << 2), (load<u32>(own + (k << 2)) + 0x8000) & 0xffff0000);
    addToRows(scores, leaf.bagStart, leaf.bagEnd, own);
    addToRows(scores, leaf.restStart, leaf.restEnd, own);
  }
}
