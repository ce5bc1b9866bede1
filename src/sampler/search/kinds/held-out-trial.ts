// A trial on held-out rows, between some kinds and one that would replace them. It chooses by
// score, so it is a search and not a Markov move.
import { sum } from "../../../common/numbers.js";
import { logRising } from "../../../model/special.js";
import { loadCost, rowCost } from "../../cost.js";
import { moveKindPriors } from "../../moves/hyperparameters.js";
import { gibbsRows } from "../../moves/rows-gibbs.js";
import type { ChainState, LiveKind } from "../../state.js";
import { TUNING } from "../../tuning.js";

interface Replacement {
  /** Makes it, on the rows then assigned, from copies of the kinds that it would replace. */
  build(current: LiveKind[]): LiveKind;
  mostGroups: number;
}

/** The log probability of rows that a kind does not hold, each given those before. They are left with groups. */
function predict(state: ChainState, kind: LiveKind, held: Int32Array): number {
  for (const row of held) kind.groupIds[row] = -1;
  state.workspace.load(kind);
  const weights = logRising(kind.clustering.alpha + state.rows.length, held.length);
  return state.workspace.gibbsWithScore(held, kind.groupIds) - weights;
}

/** A copy of a kind that has settled on the rows now assigned, and so has forgotten the others. */
function settledCopy(state: ChainState, { clustering, components, groupIds }: LiveKind): LiveKind {
  const copy = state.newKind(clustering, components);
  copy.groupIds.set(groupIds);
  state.retally(copy);
  for (let sweep = 0; sweep < TUNING.kindMerge.sweeps; sweep++) gibbsRows(state, copy, state.rows);
  return copy;
}

/** The replacement, and the nats by which it predicts the held-out rows better than it must. */
function runTrial(
  state: ChainState,
  current: LiveKind[],
  { build }: Replacement,
  held: Int32Array,
): { kind: LiveKind; gain: number } {
  const { leastGain, sweeps, mostStages } = TUNING.kindMerge;
  const copies = current.map((kind) => settledCopy(state, kind));
  const bar = leastGain + sum(copies.map((copy) => predict(state, copy, held)));
  const kind = build(copies);
  for (const { groupIds } of copies) state.handBack(groupIds);
  let gain = -Infinity;
  for (let stage = 0; stage < mostStages; stage++) {
    for (let sweep = 0; sweep < sweeps; sweep++) {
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

/** Puts the replacement in place of the `current` kinds if it wins, and otherwise changes nothing. */
export function tryReplacing(
  state: ChainState,
  current: LiveKind[],
  replacement: Replacement,
): void {
  const { rows } = state;
  const { fewestRows, heldOutShare, cost } = TUNING.kindMerge;
  const components = current.flatMap((kind) => kind.components);
  // With thousands of levels, loading the replacement costs more than its rows do.
  const sweepCost = Math.max(
    rows.length * sum(current.map((kind) => rowCost(kind.components, kind.groupSizes.length))),
    loadCost(components, replacement.mostGroups),
  );
  const isAffordable = cost.sweeps * sweepCost <= cost.share * state.meter.total + cost.work;
  if (rows.length < fewestRows || !isAffordable) return;

  const restoreLatents = state.saveLatents(components, rows);
  const shuffled = state.random.shuffle(rows.slice());
  const held = shuffled.subarray(0, Math.ceil(heldOutShare * rows.length));
  state.rows = shuffled.subarray(held.length);
  const { kind, gain } = runTrial(state, current, replacement, held);
  state.rows = rows;
  if (gain > 0) {
    state.retally(kind);
    state.kinds = [...state.kinds.filter((other) => !current.includes(other)), kind];
  } else {
    restoreLatents();
    state.handBack(kind.groupIds);
  }
}
