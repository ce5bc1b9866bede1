// A trial on held-out rows, between some kinds and one that would replace them. It chooses by
// score, so it is a search, like reshaping, and not a Markov move.
import { logRising } from "../../../model/special.js";
import { loadCost, rowCost } from "../../cost.js";
import { moveKindPriors } from "../../moves/hyperparameters.js";
import { gibbsRows } from "../../moves/rows-gibbs.js";
import type { ChainState, LiveKind } from "../../state.js";

const FEWEST_ROWS = 20;
/** Nats by which the challenger must win. */
const LEAST_GAIN = 3;
/** Leave-one-out scores would be cheaper, but they flatter small groups that were drawn with the row in them. */
const HELD_OUT_SHARE = 1 / 3;
/** Sweeps for groups to forget the held-out rows, or to settle; and how often that may be repeated. */
const SWEEPS = 2;
const MOST_STAGES = 4;
/** A trial takes about this many sweeps of its kinds, and may cost this share of the work so far, and this more. */
const TRIAL = { sweeps: 8, share: 0.25, work: 1e7 };

interface Challenger {
  /** Makes it, on the rows then assigned, from copies of the kinds that it would replace. */
  build(holders: LiveKind[]): LiveKind;
  mostGroups: number;
}

/** The log probability of rows that a kind does not hold, each given those before. They are left with groups. */
function predict(state: ChainState, kind: LiveKind, held: Int32Array): number {
  for (const row of held) kind.groupIds[row] = -1;
  state.workspace.load(kind);
  state.work += loadCost(kind.components, kind.groupSizes.length) + held.length * rowCost(kind);
  const weights = logRising(kind.clustering.alpha + state.rows.length, held.length);
  return state.workspace.gibbsWithScore(held, kind.groupIds) - weights;
}

/** A copy of a kind that has settled on the rows now assigned. */
function settledCopy(state: ChainState, { clustering, components, groupIds }: LiveKind): LiveKind {
  const copy = state.newKind(clustering, components);
  copy.groupIds.set(groupIds);
  state.retally(copy);
  for (let sweep = 0; sweep < SWEEPS; sweep++) gibbsRows(state, copy, state.rows);
  return copy;
}

/** The challenger, and the nats by which it predicts the held-out rows better than it must. */
function runTrial(
  state: ChainState,
  holders: LiveKind[],
  { build }: Challenger,
  held: Int32Array,
): { kind: LiveKind; gain: number } {
  const copies = holders.map((kind) => settledCopy(state, kind));
  const bar = copies.reduce((sum, copy) => sum + predict(state, copy, held), LEAST_GAIN);
  const kind = build(copies);
  for (const { groupIds } of copies) state.handBack(groupIds);
  let gain = -Infinity;
  for (let stage = 0; stage < MOST_STAGES; stage++) {
    for (let sweep = 0; sweep < SWEEPS; sweep++) {
      moveKindPriors(state, kind);
      gibbsRows(state, kind, state.rows);
    }
    const before = gain;
    gain = predict(state, kind, held) - bar;
    const isHopeless = gain + 2 * (gain - before) < 0;
    if (gain > 0 || isHopeless) break;
  }
  return { kind, gain };
}

/** Replaces the holders by the challenger if it wins, and otherwise changes nothing. */
export function challenge(state: ChainState, holders: LiveKind[], challenger: Challenger): void {
  const { rows } = state;
  const components = holders.flatMap((kind) => kind.components);
  // With thousands of levels in as many groups, loading the challenger costs more than its rows do.
  const sweepCost = Math.max(
    rows.length * holders.reduce((sum, kind) => sum + rowCost(kind), 0),
    loadCost(components, challenger.mostGroups),
  );
  const isAffordable = TRIAL.sweeps * sweepCost <= TRIAL.share * state.work + TRIAL.work;
  if (rows.length < FEWEST_ROWS || !isAffordable) return;

  const restoreLatents = state.saveLatents(components, rows);
  const shuffled = state.random.shuffle(rows.slice());
  const held = shuffled.subarray(0, Math.ceil(HELD_OUT_SHARE * rows.length));
  state.rows = shuffled.subarray(held.length);
  const { kind, gain } = runTrial(state, holders, challenger, held);
  state.rows = rows;
  if (gain > 0) {
    state.retally(kind);
    state.gain += gain / HELD_OUT_SHARE;
    state.kinds = [...state.kinds.filter((other) => !holders.includes(other)), kind];
  } else {
    restoreLatents();
    state.handBack(kind.groupIds);
  }
}
