import { logMarginal } from "../../model/features/registry.js";
import { drawProcess, logPartitionPrior } from "../../model/pitman-yor.js";
import { type Component, featureIdsOf } from "../../model/sample.js";
import { logRising } from "../../model/special.js";
import { groupCost, loadCost, rowCost } from "../cost.js";
import type { ChainState, LiveKind } from "../state.js";
import { type PlacedComponent, placedComponents } from "./columns-gibbs.js";

const CANDIDATES = 48;

function tie(state: ChainState, first: Component, second: Component): number {
  return state.dependence.information(featureIdsOf(first)[0], featureIdsOf(second)[0]);
}

/** The chance that a component goes with `leaver` in a split, and not with `stayer`. */
function leavingChances(
  state: ChainState,
  stayer: Component,
  leaver: Component,
): (component: Component) => number {
  // Components tied to neither stay, up to a strength of tie that varies from attempt to attempt.
  const inertia = 10 ** (-5.5 + 4 * state.random.uniform());
  const noise = 0.3 / (state.kinds.reduce((count, kind) => count + kind.components.length, 0) + 1);
  return (component) => {
    if (state.hasGaps(component)) return 0;
    const leaving = tie(state, component, leaver) ** 2;
    return (
      noise + ((1 - 2 * noise) * leaving) / (leaving + tie(state, component, stayer) ** 2 + inertia)
    );
  };
}

/**
 * An estimate of log p(a kind's cells) that is unbiased before the log: rows are allocated in
 * random order, afresh or, with `follow`, to the groups that they are in.
 */
function allocateRows(state: ChainState, kind: LiveKind, follow: boolean): number {
  const order = state.random.shuffle(state.rows.slice());
  if (follow) {
    const renamed = new Int32Array(kind.groupSizes.length).fill(-1);
    const groupIds = state.takeGroupIds();
    let next = 0;
    for (const row of order) {
      if (renamed[kind.groupIds[row]] < 0) renamed[kind.groupIds[row]] = next++;
      groupIds[row] = renamed[kind.groupIds[row]];
    }
    kind = { ...kind, groupIds };
  }
  state.workspace.loadEmpty(kind.components, kind.clustering);
  const logWeight = state.workspace.allocate(order, kind.groupIds, 0, follow);
  if (follow) state.handBack(kind.groupIds);
  state.work += loadCost(kind.components, 0) + order.length * (40 + rowCost(kind));
  return logWeight - logRising(kind.clustering.alpha, order.length);
}

/** Half the time any other component, and half the time one that is much like the first. */
function pickLeaver(
  state: ChainState,
  stayer: PlacedComponent,
  others: PlacedComponent[],
): PlacedComponent {
  const { random } = state;
  const pick = (): PlacedComponent => others[random.below(others.length)];
  if (random.uniform() < 0.5) return pick();
  const candidates = Array.from({ length: Math.min(others.length, CANDIDATES) }, pick);
  return candidates[
    random.choose(candidates.map(({ component }) => 1e-3 + tie(state, stayer.component, component)))
  ];
}

/** One side of the move: its kinds, and the estimate of log p(their cells). */
interface Side {
  kinds: LiveKind[];
  score: number;
}

/** Those who stay keep their groups, and those who leave or join take them on or give them up. */
function keepingGroups(
  state: ChainState,
  home: LiveKind,
  away: LiveKind,
  staying: Component[],
  leaving: Component[],
): [current: Side, proposed: Side] {
  const splitting = home === away;
  const grouping = state.groupingOf(home);
  const atHome = splitting
    ? leaving
    : leaving.map((component) => state.tallyIn(grouping, component));
  for (const component of atHome) state.work += home.groupSizes.length * groupCost(component);
  const together = {
    kinds: [{ ...home, components: [...staying, ...atHome] }],
    score: atHome.reduce((sum, component) => sum + logMarginal(component), 0),
  };
  const own = splitting
    ? state.newKind(drawProcess(state.groupPriors, state.random), leaving)
    : away;
  const apart = {
    kinds: [{ ...home, components: staying }, own],
    score: allocateRows(state, own, !splitting),
  };
  return splitting ? [together, apart] : [apart, together];
}

/** Every kind that results gets new groups, so a merger can refine both of its partitions. */
function renewingGroups(
  state: ChainState,
  home: LiveKind,
  away: LiveKind,
  staying: Component[],
  leaving: Component[],
): [current: Side, proposed: Side] {
  const side = (kinds: LiveKind[], follow: boolean): Side => ({
    kinds,
    score: kinds.reduce((sum, kind) => sum + allocateRows(state, kind, follow), 0),
  });
  const parts = home === away ? [staying, leaving] : [[...staying, ...leaving]];
  const fresh = parts.map((components) =>
    state.newKind(drawProcess(state.groupPriors, state.random), components),
  );
  return [side([...new Set([home, away])], true), side(fresh, false)];
}

/**
 * Picks two components. If they share a kind, proposes that one leave, with those most like it;
 * if not, that their kinds merge. New groups come from sequential allocation. A block with gaps
 * always keeps its groups, as its latent values are tied to them.
 */
export function splitMergeColumns(state: ChainState): void {
  const { random } = state;
  const placements = placedComponents(state);
  state.work += 2000 + 30 * placements.length;
  if (placements.length < 2) return;
  const [stayer] = placements.splice(random.below(placements.length), 1);
  const leaver = pickLeaver(state, stayer, placements);
  const [home, away] = [stayer.kind, leaver.kind];
  const splitting = home === away;
  const gapped = (components: Component[]): boolean =>
    components.some((component) => state.hasGaps(component));
  if (gapped(splitting ? [leaver.component] : away.components)) return;

  const chanceOf = leavingChances(state, stayer.component, leaver.component);
  const staying = [stayer.component];
  const leaving = [leaver.component];
  let logProposal = 0;
  for (const { component, kind } of placements) {
    if (component === leaver.component || (kind !== home && kind !== away)) continue;
    const chance = chanceOf(component);
    const leaves = splitting ? random.uniform() < chance : kind !== home;
    (leaves ? leaving : staying).push(component);
    logProposal += Math.log(leaves ? chance : 1 - chance);
  }

  const others = state.kinds.filter((kind) => kind !== home && kind !== away);
  const logPrior = (...sizes: number[]): number =>
    logPartitionPrior(state.topology, [
      ...others.map(({ components }) => components.length),
      ...sizes,
    ]);
  const splitOdds =
    logPrior(staying.length, leaving.length) -
    logPrior(staying.length + leaving.length) -
    logProposal;
  // New groups for many components cost much and are seldom accepted.
  const renews =
    random.uniform() < Math.min(0.5, 8 / (staying.length + leaving.length)) && !gapped(staying);
  const [current, proposed] = (renews ? renewingGroups : keepingGroups)(
    state,
    home,
    away,
    staying,
    leaving,
  );
  const allocated = proposed.kinds.filter(({ groupIds }) => groupIds !== home.groupIds);
  if (
    Math.log(random.uniform()) <
    proposed.score - current.score + (splitting ? splitOdds : -splitOdds)
  ) {
    state.gain += proposed.score - current.score;
    state.kinds = [...others, ...proposed.kinds];
    for (const kind of allocated) state.retally(kind);
  } else {
    for (const { groupIds } of allocated) state.handBack(groupIds);
  }
}
