// One kind's state is two matrices, of 4-byte ("narrow") and 8-byte ("wide") numbers. A row of
// either is a lane: one quantity for every group, so that neighbouring groups score together.
// A column is a slot: one group, or room for one. layout.ts names the lanes.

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
