// Two kinds that depend on each other can join only by finding, all at once, groups that refine both
// of theirs, which the exact moves seldom propose. This crosses their partitions instead, and keeps
// the result if it predicts better. It is a search, like reshaping, and not a Markov move.
import { featureIdsOf } from "../../../model/sample.js";
import { logRising } from "../../../model/special.js";
import { loadCost, rowCost } from "../cost.js";
import { affinity, chanceAffinity } from "../moves/affinity.js";
import { moveKindPriors } from "../moves/hyperparameters.js";
import { gibbsRows } from "../moves/rows-gibbs.js";
import type { ChainState, LiveKind } from "../state.js";
import { crossedKind } from "./crossed-kind.js";
import { labelsOf, sharedInformation } from "./labels.js";

const COMPARED = { kinds: 64, members: 3 };
const FEWEST_ROWS = 20;
/** Nats that two kinds must seem to share to be tried, and that joining them must then gain. */
const LEAST = { shared: 5, gain: 3 };
/** Leave-one-out scores would be cheaper, but they flatter small groups that were drawn with the row in them. */
const HELD_OUT_SHARE = 1 / 3;
/** Sweeps for groups to forget the held-out rows, or to settle; and how often that may be repeated. */
const SWEEPS = 2;
const MOST_STAGES = 4;
/** A trial takes about this many sweeps of its kinds, and may cost this share of the work so far, and this more. */
const TRIAL = { sweeps: 8, share: 0.25, work: 1e7 };

/** The kind that depends most on `kind`, by their groups or by a few of their features. */
function partnerOf(state: ChainState, kind: LiveKind, others: LiveKind[]): LiveKind | undefined {
  const { random, rows } = state;
  const labels = labelsOf(state, kind);
  const memberOf = ({ components }: LiveKind): number =>
    featureIdsOf(components[random.below(components.length)])[0];
  const strengths = others.map((other) => {
    const ties = Array.from(
      { length: COMPARED.members },
      () => affinity(state, memberOf(kind), memberOf(other)) - chanceAffinity(state),
    );
    return Math.max(sharedInformation(state, labels, labelsOf(state, other)), ...ties);
  });
  const strongest = Math.max(...strengths);
  return strongest * rows.length < LEAST.shared ? undefined : others[strengths.indexOf(strongest)];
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

/** The two kinds crossed, and the nats by which that predicts the held-out rows better. */
function runTrial(
  state: ChainState,
  pair: LiveKind[],
  held: Int32Array,
): { kind: LiveKind; gain: number } {
  const [first, second] = pair.map((kind) => settledCopy(state, kind));
  const bar = predict(state, first, held) + predict(state, second, held) + LEAST.gain;
  const kind = crossedKind(state, first, second);
  state.handBack(first.groupIds);
  state.handBack(second.groupIds);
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

/** Tries to join a random kind with the one that it depends on most. */
export function crossKinds(state: ChainState): void {
  const { random, kinds, rows } = state;
  state.work += 1000;
  if (kinds.length < 2 || rows.length < FEWEST_ROWS) return;
  const [first, ...others] = random.shuffle([...kinds]).slice(0, COMPARED.kinds);
  const second = partnerOf(state, first, others);
  if (!second) return;
  const cost = TRIAL.sweeps * rows.length * (rowCost(first) + rowCost(second));
  if (cost > TRIAL.share * state.work + TRIAL.work) return;

  const restoreLatents = state.saveLatents([...first.components, ...second.components], rows);
  const shuffled = random.shuffle(rows.slice());
  const held = shuffled.subarray(0, Math.ceil(HELD_OUT_SHARE * rows.length));
  state.rows = shuffled.subarray(held.length);
  const { kind, gain } = runTrial(state, [first, second], held);
  state.rows = rows;
  if (gain > 0) {
    state.retally(kind);
    state.gain += gain / HELD_OUT_SHARE;
    state.kinds = [...kinds.filter((other) => other !== first && other !== second), kind];
  } else {
    restoreLatents();
    state.handBack(kind.groupIds);
  }
}
