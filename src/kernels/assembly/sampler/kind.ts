// The loaded kind: its terms, its groups' sizes and Pitman-Yor weights, and rows going in and out.
// Every empty slot holds the prior. One of them, the spare, stands for a new group.
import { Quad } from "../shared/vector-math";
import { drawLatents, refreshBlock, updateBlocks } from "./block-update";
import { scoreBlocks } from "./block-score";
import { scoreCounts, updateCounts } from "./count";
import { refreshDiscrete, scoreDiscrete, setDiscreteScratch, updateDiscrete } from "./discrete";
import { copySlot, enlarge, Lanes } from "./lanes";
import { scoreDrawnReals, scoreReals, updateReals } from "./real";
import { KindNarrow } from "./layout";
import { refreshTree, scoreTree, updateTree } from "./tree";

let discretes: usize, reals: usize, counts: usize, blocks: usize, trees: usize, realScratch: usize;
let discreteCount: i32, realCount: i32, countCount: i32, blockCount: i32, treeCount: i32;
let alpha: f64, discount: f64, groupLimit: i32;

export let groupCount: i32;
export let spare: i32;

export function setLanes(
  narrowStart: usize,
  narrowCount: i32,
  wideStart: usize,
  wideCount: i32,
  capacity: i32,
): void {
  Lanes.narrowStart = narrowStart;
  Lanes.narrowCount = narrowCount;
  Lanes.wideStart = wideStart;
  Lanes.wideCount = wideCount;
  Lanes.capacity = capacity;
}

/** The terms lie end to end in the order of `Kernel`. `scratch` has 32 bytes a term, and 64 more. */
export function setTerms(
  terms: usize,
  scratch: usize,
  discrete: i32,
  real: i32,
  count: i32,
  block: i32,
  tree: i32,
): void {
  discretes = terms;
  reals = changetype<usize>(Lanes.term(discretes, (discreteCount = discrete)));
  counts = changetype<usize>(Lanes.term(reals, (realCount = real)));
  blocks = changetype<usize>(Lanes.term(counts, (countCount = count)));
  trees = changetype<usize>(Lanes.term(blocks, (blockCount = block)));
  treeCount = tree;
  realScratch = scratch;
  setDiscreteScratch(scratch + 8 * real, discrete);
}

/** Starts on statistics written for `groups` slots, and for the next slot as an empty one. */
export function beginCollapsed(groups: i32, priorAlpha: f64, priorDiscount: f64, limit: i32): void {
  Lanes.drawn = false;
  Lanes.width = (groups + 4) & ~3;
  alpha = priorAlpha;
  discount = priorDiscount;
  groupLimit = limit;
  groupCount = spare = groups;
  refreshDiscrete(discretes, discreteCount);
  for (let index = 0; index < treeCount; index++) refreshTree(Lanes.term(trees, index));
  for (let slot = 0; slot <= groups; slot++) {
    updateReals(reals, realCount, 0, slot, 0);
    updateCounts(counts, countCount, 0, slot, 0);
    for (let index = 0; index < blockCount; index++) refreshBlock(Lanes.term(blocks, index), slot);
  }
  for (let slot = groups + 1; slot < Lanes.width; slot++) copySlot(groups, slot);
  for (let slot = 0; slot < Lanes.width; slot++) weigh(slot);
}

/** Starts on parameters and log weights written for `groups` slots. */
export function beginDrawn(groups: i32): void {
  Lanes.drawn = true;
  Lanes.width = (groups + 3) & ~3;
  for (let slot = 0; slot < groups; slot++) {
    for (let index = 0; index < blockCount; index++) refreshBlock(Lanes.term(blocks, index), slot);
  }
  for (let slot = groups; slot < Lanes.width; slot++) {
    copySlot(0, slot);
    store<f32>(Lanes.narrow(KindNarrow.LogWeight, slot), -Infinity);
  }
}

/** Empties every group, and lets no more than `limit` of them form. */
export function clear(limit: i32): void {
  for (let slot = 0; slot < 4; slot++) if (slot != spare) copySlot(spare, slot);
  Lanes.width = 4;
  groupLimit = limit;
  groupCount = spare = 0;
  for (let slot = 0; slot < 4; slot++) weigh(slot);
}

function weigh(slot: i32): void {
  const size = load<i32>(Lanes.narrow(KindNarrow.Size, slot));
  let logWeight: f32 = -Infinity;
  if (size > 0 || (slot == spare && groupCount < groupLimit)) {
    const weight = size > 0 ? size - discount : alpha + discount * groupCount;
    logWeight = f32x4.extract_lane(Quad.log(f32x4.splat(<f32>weight)), 0);
  }
  store<f32>(Lanes.narrow(KindNarrow.LogWeight, slot), logWeight);
}

/** Fills the score lane with each slot's log weight plus the log predictive of the row. */
export function score(row: i32): void {
  scoreDiscrete(discretes, discreteCount, row);
  for (let index = 0; index < treeCount; index++)
    scoreTree(Lanes.term(trees, index), row, index == 0);
  if (realCount && Lanes.drawn) scoreDrawnReals(reals, realCount, row, realScratch);
  else if (realCount) scoreReals(reals, realCount, row);
  if (countCount) scoreCounts(counts, countCount, row);
  if (blockCount) scoreBlocks(blocks, blockCount, row);
}

export function fillGaps(row: i32, slot: i32, onlyLacking: bool): void {
  if (blockCount) drawLatents(blocks, blockCount, row, slot, onlyLacking);
}

function update(row: i32, slot: i32, change: i32): i32 {
  const size = load<i32>(Lanes.narrow(KindNarrow.Size, slot)) + change;
  store<i32>(Lanes.narrow(KindNarrow.Size, slot), size);
  if (discreteCount) updateDiscrete(discretes, discreteCount, row, slot, change);
  for (let index = 0; index < treeCount; index++)
    updateTree(Lanes.term(trees, index), row, slot, change);
  if (realCount) updateReals(reals, realCount, row, slot, change);
  if (countCount) updateCounts(counts, countCount, row, slot, change);
  if (blockCount) updateBlocks(blocks, blockCount, row, slot, change);
  return size;
}

/** Before a row opens a group in `slot`: makes another empty slot the spare, widening if need be. */
function replaceSpare(slot: i32): void {
  spare = 0;
  while (
    spare < Lanes.width &&
    (spare == slot || load<i32>(Lanes.narrow(KindNarrow.Size, spare)) > 0)
  )
    spare++;
  if (spare == Lanes.width) {
    if (Lanes.width == Lanes.capacity) enlarge();
    Lanes.width += 4;
    for (let fresh = spare; fresh < Lanes.width; fresh++) {
      copySlot(slot, fresh);
      weigh(fresh);
    }
  }
  groupCount++;
  weigh(spare);
}

export function add(row: i32, slot: i32): void {
  if (load<i32>(Lanes.narrow(KindNarrow.Size, slot)) == 0) replaceSpare(slot);
  update(row, slot, 1);
  weigh(slot);
}

export function remove(row: i32, slot: i32): void {
  if (update(row, slot, -1) == 0) {
    const former = spare;
    groupCount--;
    spare = min(spare, slot);
    weigh(former);
  }
  weigh(slot);
}
