// One kind's state is two matrices, of 4-byte ("narrow") and 8-byte ("wide") numbers. A row of
// either is a lane: one quantity for every group, so that neighbouring groups score together.
// A column is a slot: one group, or room for one. layout.ts names the lanes.

import { KindNarrow } from "./layout";

/** Where one component's cells, prior and lanes are. */
@unmanaged
export class Term {
  cells!: usize;
  prior!: usize;
  narrowLane!: i32;
  wideLane!: i32;
  /** Levels of a discrete feature; members of a block. */
  size!: i32;
  /** The code whose score is already in the base lane, or less than −1. */
  tare!: i32;
  /** 1 if no cell of a discrete feature is unobserved, and otherwise 0. */
  gapless!: i32;
}

export class Lanes {
  static narrowStart: usize = 0;
  static wideStart: usize = 0;
  static narrowCount: i32 = 0;
  static wideCount: i32 = 0;
  /** Slots in a lane: an odd multiple of 16, which spreads the lanes over the cache's sets. */
  static capacity: i32 = 0;
  /** Slots that are scored: a multiple of 4 that covers every group and the spare slot. */
  static width: i32 = 0;
  /** Whether the lanes hold drawn parameters in place of posterior predictives. */
  static drawn: bool = false;

  @inline
  static narrow(lane: i32, slot: i32): usize {
    return Lanes.narrowStart + ((<usize>(lane * Lanes.capacity + slot)) << 2);
  }

  @inline
  static wide(lane: i32, slot: i32): usize {
    return Lanes.wideStart + ((<usize>(lane * Lanes.capacity + slot)) << 3);
  }

  @inline
  static term(terms: usize, index: i32): Term {
    return changetype<Term>(terms + index * offsetof<Term>());
  }

  /** Sets the score lane to the lane `start`, less one list of lanes and plus another. */
  @inline
  static addUp(start: usize, added: usize, addedEnd: usize, taken: usize, takenEnd: usize): void {
    const scores = Lanes.narrow(KindNarrow.Score, 0);
    for (let at = 0, stop = Lanes.width << 2; at < stop; at += 64) {
      let a = v128.load(start + at);
      let b = v128.load(start + at, 16);
      let c = v128.load(start + at, 32);
      let d = v128.load(start + at, 48);
      for (let next = taken; next < takenEnd; next += 4) {
        const lane = load<usize>(next) + at;
        a = f32x4.sub(a, v128.load(lane));
        b = f32x4.sub(b, v128.load(lane, 16));
        c = f32x4.sub(c, v128.load(lane, 32));
        d = f32x4.sub(d, v128.load(lane, 48));
      }
      for (let next = added; next < addedEnd; next += 4) {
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
}

/** Gives the term's address. */
export function setTerm(
  terms: usize,
  index: i32,
  cells: usize,
  prior: usize,
  narrowLane: i32,
  wideLane: i32,
  size: i32,
  gapless: i32,
): usize {
  const term = Lanes.term(terms, index);
  term.cells = cells;
  term.prior = prior;
  term.narrowLane = narrowLane;
  term.wideLane = wideLane;
  term.size = size;
  term.tare = -2;
  term.gapless = gapless;
  return changetype<usize>(term);
}

export function setTare(term: usize, code: i32): void {
  changetype<Term>(term).tare = code;
}

export function termBytes(): i32 {
  return offsetof<Term>();
}

export function copySlot(from: i32, to: i32): void {
  for (let lane = 0; lane < Lanes.narrowCount; lane++) {
    store<i32>(Lanes.narrow(lane, to), load<i32>(Lanes.narrow(lane, from)));
  }
  for (let lane = 0; lane < Lanes.wideCount; lane++) {
    store<i64>(Lanes.wide(lane, to), load<i64>(Lanes.wide(lane, from)));
  }
}

/** Moves both matrices to the end of the used memory, with about twice the slots, left unset. */
export function enlarge(): void {
  const capacity = Lanes.capacity * 2 + 16;
  const narrowStart = Lanes.wide(Lanes.wideCount, 0);
  const wideStart = narrowStart + <usize>Lanes.narrowCount * capacity * 4;
  const end = <u64>wideStart + <u64>Lanes.wideCount * capacity * 8;
  const missingPages = <i32>(end >> 16) + 1 - memory.size();
  if (missingPages > 0 && memory.grow(missingPages) < 0) unreachable();
  for (let lane = 0; lane < Lanes.narrowCount; lane++) {
    memory.copy(narrowStart + lane * capacity * 4, Lanes.narrow(lane, 0), Lanes.capacity * 4);
  }
  for (let lane = 0; lane < Lanes.wideCount; lane++) {
    memory.copy(wideStart + lane * capacity * 8, Lanes.wide(lane, 0), Lanes.capacity * 8);
  }
  Lanes.narrowStart = narrowStart;
  Lanes.wideStart = wideStart;
  Lanes.capacity = capacity;
}
