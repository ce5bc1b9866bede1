import { type Opening, open } from "./openings.js";
import { heldOutScoreOf } from "./score.js";
import type { Shapeable } from "./shape/reshape.js";
import { restore, type Snapshot, snapshotOf } from "./snapshot.js";
import type { ChainState } from "./state.js";

const MANY_ROWS = 4000;
const FEW_FEATURES = 12;

interface Runner {
  snapshot: Snapshot;
  shapeables: Map<number, Shapeable>;
}

/** Short annealings from each opening, of which the chain continues the one that predicts best. */
export interface Race {
  /** The openings not yet run. */
  waiting: Opening[];
  /** The warps that every heat starts with. */
  start: Runner;
  leader?: Runner & { score: number };
}

function runnerOf(state: ChainState, shapeables: Map<number, Shapeable>): Runner {
  return {
    snapshot: snapshotOf(state),
    shapeables: new Map(Array.from(shapeables, ([id, shapeable]) => [id, { ...shapeable }])),
  };
}

function takeOver(state: ChainState, shapeables: Map<number, Shapeable>, runner: Runner): void {
  restore(state, runner.snapshot);
  for (const [id, shapeable] of runner.shapeables) shapeables.set(id, { ...shapeable });
}

export function startRace(
  state: ChainState,
  shapeables: Map<number, Shapeable>,
  [first, ...waiting]: Opening[],
): Race {
  const start = runnerOf(state, shapeables);
  // A column that leaves the one kind early seldom returns. Holding them all pays where many more
  // rows may show their links, and costs nothing where they are few enough to part later.
  const holdsKinds =
    state.observations.counted > MANY_ROWS || state.features.length <= FEW_FEATURES;
  open(state, shapeables, { ...first, holdsKinds });
  return { waiting, start };
}

/** Ends a heat. The state goes to the next opening, or to the winner; false says that the race is over. */
export function nextHeat(
  state: ChainState,
  shapeables: Map<number, Shapeable>,
  race: Race,
): boolean {
  let score = heldOutScoreOf(state);
  for (const { heaps, spread } of shapeables.values()) if (heaps && spread) score -= heaps.optimism;
  if (!race.leader || score > race.leader.score)
    race.leader = { ...runnerOf(state, shapeables), score };
  const next = race.waiting.shift();
  takeOver(state, shapeables, next ? race.start : race.leader);
  if (next) open(state, shapeables, next);
  return next !== undefined;
}
