// The sampler's loops over rows. `rows` is a list of row numbers; `groups` holds each row's slot,
// or −1 for a row that is in no group.
import { accumulate, choose, logTotal } from "./choose";
import { add, fillGaps, groupCount, remove, score, spare } from "./kind";
import { Lanes } from "./lanes";
import { KindNarrow } from "./layout";

export { setTare, setTerm, termBytes } from "./lanes";
export { seed } from "./choose";
export { countLevels, countPairs, sumMoments } from "./tally";
export { beginCollapsed, beginDrawn, clear, score, setLanes, setTerms } from "./kind";

/** Where memory that the caller may use begins. */
export function heapStart(): usize {
  return __heap_base;
}

export function scoreLane(): usize {
  return Lanes.narrow(KindNarrow.Score, 0);
}

export function width(): i32 {
  return Lanes.width;
}

function drawSlot(row: i32, groups: usize): i32 {
  score(row);
  accumulate();
  const slot = choose();
  fillGaps(row, slot, false);
  store<i32>(groups + (row << 2), slot);
  return slot;
}

function takeOut(row: i32, groups: usize): void {
  const slot = load<i32>(groups + (row << 2));
  if (slot >= 0) remove(row, slot);
  store<i32>(groups + (row << 2), -1);
}

/** Collapsed Gibbs: each row leaves its group, if it has one, and draws one anew. */
export function gibbs(groups: usize, rows: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    const row = load<i32>(rows + (index << 2));
    takeOut(row, groups);
    add(row, drawSlot(row, groups));
  }
}

/** As `gibbs`. Returns the sum over rows of the log of their slots' total weight × predictive. */
export function gibbsWithScore(groups: usize, rows: usize, count: i32): f64 {
  let total = 0.0;
  for (let index = 0; index < count; index++) {
    gibbs(groups, rows + (index << 2), 1);
    total += logTotal();
  }
  return total;
}

/** Slides the window of rows from `tail` up to `head` round a ring of `total` rows as it grows. */
export function slide(
  groups: usize,
  total: i32,
  tail: i32,
  head: i32,
  removals: i32,
  additions: i32,
): void {
  let due: i64 = 0;
  for (let added = 0; added < additions; added++) {
    due += removals;
    if (due >= additions) {
      due -= additions;
      takeOut(tail, groups);
      if (++tail == total) tail = 0;
    }
    add(head, drawSlot(head, groups));
    if (++head == total) head = 0;
  }
}

/** With drawn parameters rows are independent, and nothing is updated. */
export function redraw(groups: usize, rows: usize, count: i32): void {
  for (let index = 0; index < count; index++) drawSlot(load<i32>(rows + (index << 2)), groups);
}

/** Draws the latent values that rows still lack, from the groups that they are in. */
export function completeLatents(groups: usize, rows: usize, count: i32): void {
  for (let index = 0; index < count; index++) {
    const row = load<i32>(rows + (index << 2));
    fillGaps(row, load<i32>(groups + (row << 2)), true);
  }
}

/**
 * Sequential allocation into a cleared kind. The first `founders` rows each open a group. Returns
 * the log importance weight: for each row, the sum over the groups open to it of weight ×
 * predictive. With `follow`, rows go where `groups` says, which must number its groups in order
 * of appearance, and keep their latent values.
 */
export function allocate(groups: usize, rows: usize, count: i32, founders: i32, follow: bool): f64 {
  let logWeight = 0.0;
  for (let index = 0; index < count; index++) {
    const row = load<i32>(rows + (index << 2));
    let slot = spare;
    score(row);
    if (groupCount < founders) {
      logWeight +=
        load<f32>(Lanes.narrow(KindNarrow.Score, slot)) -
        load<f32>(Lanes.narrow(KindNarrow.LogWeight, slot));
    } else {
      accumulate();
      logWeight += logTotal();
      slot = follow ? load<i32>(groups + (row << 2)) : choose();
    }
    if (!follow) fillGaps(row, slot, false);
    store<i32>(groups + (row << 2), slot);
    add(row, slot);
  }
  return logWeight;
}
