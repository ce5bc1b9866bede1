import { logMarginal } from "../../../model/components/index.js";
import { drawProcess, logPartitionPrior } from "../../../model/pitman-yor.js";
import { type Component, featureIdsOf } from "../../../model/sample.js";
import { logRising } from "../../../model/special.js";
import { groupCost, loadCost, rowCost } from "../cost.js";
import type { ChainState, LiveKind } from "../state.js";
import { affinity } from "./affinity.js";
import { placementsOf } from "./columns-gibbs.js";

/** The chance that a component goes with `leaver` in a split, and not with `stayer`. */
function leavingChances(
  state: ChainState,
  stayer: Component,
  leaver: Component,
): (component: Component) => number {
  // Components tied to neither stay, up to a strength of tie that varies from attempt to attempt.
  const inertia = 10 ** (-5.5 + 4 * state.random.uniform());
  const pull = (component: Component, towards: Component): number =>
    affinity(state, featureIdsOf(component)[0], featureIdsOf(towards)[0]) ** 2;
  const noise = 0.3 / (state.kinds.reduce((count, kind) => count + kind.components.length, 0) + 1);
  return (component) => {
    if (state.hasGaps(component)) return 0;
    const leaving = pull(component, leaver);
    return noise + ((1 - 2 * noise) * leaving) / (leaving + pull(component, stayer) + inertia);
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
    const groupIds = new Int32Array(kind.groupIds.length);
    let next = 0;
    for (const row of order) {
      if (renamed[kind.groupIds[row]] < 0) renamed[kind.groupIds[row]] = next++;
      groupIds[row] = renamed[kind.groupIds[row]];
    }
    kind = { ...kind, groupIds };
  }
  state.workspace.loadEmpty(kind.components, kind.clustering);
  const logWeight = state.workspace.allocate(order, kind.groupIds, 0, follow);
  state.work += loadCost(kind.components, 0) + order.length * (40 + rowCost(kind));
  return logWeight - logRising(kind.clustering.alpha, order.length);
}

/**
 * Picks two components. If they share a kind, proposes that one leave, with those most like it,
 * for a new kind whose rows are allocated sequentially. If not, proposes the reverse: that one's
 * kind take on the other's groups. A block with gaps never leaves, as its latent values are tied
 * to its groups.
 */
export function splitMergeColumns(state: ChainState): void {
  const { random } = state;
  const placements = placementsOf(state);
  state.work += 2000 + 30 * placements.length;
  if (placements.length < 2) return;
  const [stayer] = placements.splice(random.below(placements.length), 1);
  const leaver = placements[random.below(placements.length)];
  const home = stayer.kind;
  const splitting = leaver.kind === home;
  if (
    (splitting ? [leaver.component] : leaver.kind.components).some((component) =>
      state.hasGaps(component),
    )
  )
    return;

  const chanceOf = leavingChances(state, stayer.component, leaver.component);
  const staying = [stayer.component];
  const leaving = [leaver.component];
  let logProposal = 0;
  for (const { component, kind } of placements) {
    if (component === leaver.component || (kind !== home && kind !== leaver.kind)) continue;
    const chance = chanceOf(component);
    const leaves = splitting ? random.uniform() < chance : kind !== home;
    (leaves ? leaving : staying).push(component);
    logProposal += Math.log(leaves ? chance : 1 - chance);
  }

  const others = state.kinds.filter((kind) => kind !== home && kind !== leaver.kind);
  const logPrior = (...sizes: number[]): number =>
    logPartitionPrior(state.topology, [
      ...others.map(({ components }) => components.length),
      ...sizes,
    ]);
  const grouping = state.groupingOf(home);
  const merged = splitting
    ? leaving
    : leaving.map((component) => state.tallyIn(grouping, component));
  const together = merged.reduce(
    (sum, component) => sum + logMarginal(component),
    logPrior(staying.length + leaving.length),
  );
  for (const component of merged) state.work += home.groupSizes.length * groupCost(component);
  const away = splitting
    ? state.newKind(drawProcess(state.groupPriors, random), leaving)
    : leaver.kind;
  const apart =
    allocateRows(state, away, !splitting) + logPrior(staying.length, leaving.length) - logProposal;
  if (!(Math.log(random.uniform()) < (splitting ? apart - together : together - apart))) return;

  home.components = splitting ? staying : [...staying, ...merged];
  state.kinds = splitting ? [...others, home, away] : [...others, home];
  if (splitting) state.retally(away);
}
