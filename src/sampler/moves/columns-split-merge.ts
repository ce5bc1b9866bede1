import { sum } from "../../common/numbers.js";
import { drawProcess, logPartitionPrior } from "../../model/pitman-yor.js";
import { type Component, featureIdsOf } from "../../model/sample.js";
import { logRising } from "../../model/special.js";
import type { ChainState, LiveKind } from "../state.js";
import { TUNING } from "../tuning.js";
import { groupLimitOf } from "../workspace/workspace.js";
import { type Unit, unitsOf } from "./columns-gibbs.js";

const dependenceOf = (state: ChainState, first: Unit, second: Unit): number =>
  state.dependence.information(
    featureIdsOf(first.components[0])[0],
    featureIdsOf(second.components[0])[0],
  );

const hasGaps = (state: ChainState, components: Component[]): boolean =>
  components.some((component) => state.hasGaps(component));

/** The chance that a unit goes with `leaver` in a split, and not with `stayer`. */
function leavingChances(state: ChainState, stayer: Unit, leaver: Unit): (unit: Unit) => number {
  // Units that depend on neither stay, up to a strength that varies from attempt to attempt.
  const inertia = 10 ** (-5.5 + 4 * state.random.uniform());
  const noise = 0.3 / (sum(state.kinds.map((kind) => kind.components.length)) + 1);
  return (unit) => {
    if (hasGaps(state, unit.components)) return 0;
    const leaving = dependenceOf(state, unit, leaver) ** 2;
    const staying = dependenceOf(state, unit, stayer) ** 2 + inertia;
    return noise + ((1 - 2 * noise) * leaving) / (leaving + staying);
  };
}

/**
 * An estimate of log p(a kind's cells) that is unbiased before the log: rows are allocated in
 * random order, afresh or, with `follow`, to the groups that they are in.
 */
function allocateRows(state: ChainState, kind: LiveKind, follow: boolean): number {
  const order = state.random.shuffle(state.rows.slice());
  const groupIds = follow ? state.takeGroupIds() : kind.groupIds;
  if (follow) {
    const renamed = new Int32Array(kind.groupSizes.length).fill(-1);
    let next = 0;
    for (const row of order) {
      if (renamed[kind.groupIds[row]] < 0) renamed[kind.groupIds[row]] = next++;
      groupIds[row] = renamed[kind.groupIds[row]];
    }
  }
  state.workspace.loadEmpty(kind.components, kind.clustering);
  const logWeight = state.workspace.allocate(order, groupIds, 0, follow);
  if (follow) state.handBack(groupIds);
  return logWeight - logRising(kind.clustering.alpha, order.length);
}

/** Half the time any other unit, and half the time one that is much like the first. */
function pickLeaver(state: ChainState, stayer: Unit, others: Unit[]): Unit {
  const { random } = state;
  const pick = (): Unit => others[random.below(others.length)];
  if (random.uniform() < 0.5) return pick();
  const length = Math.min(others.length, TUNING.moves.splitMergePartners);
  const candidates = Array.from({ length }, pick);
  const weights = candidates.map((unit) => 1e-3 + dependenceOf(state, stayer, unit));
  return candidates[random.choose(weights)];
}

/**
 * Picks two units. If they share a kind, proposes that one leave with those most like it, and
 * take new groups by sequential allocation. If not, proposes that the second's kind take on the
 * groups of the first's. A block with gaps always stays, as its latent values are tied to its groups.
 */
export function splitMergeColumns(state: ChainState): void {
  const { random } = state;
  const placed = unitsOf(state);
  if (placed.length < 2) return;
  const [stayer] = placed.splice(random.below(placed.length), 1);
  const leaver = pickLeaver(state, stayer, placed);
  const [home, away] = [stayer.kind, leaver.kind];
  const splitting = home === away;
  const movers = splitting ? leaver.components : away.components;
  if (hasGaps(state, movers)) return;
  if (!splitting && home.groupSizes.length > groupLimitOf(movers)) return;

  const chanceOf = leavingChances(state, stayer, leaver);
  const staying = [...stayer.components];
  const leaving = [...leaver.components];
  let logProposal = 0;
  for (const unit of placed) {
    if (unit === leaver || (unit.kind !== home && unit.kind !== away)) continue;
    const chance = chanceOf(unit);
    const leaves = splitting ? random.uniform() < chance : unit.kind !== home;
    (leaves ? leaving : staying).push(...unit.components);
    logProposal += Math.log(leaves ? chance : 1 - chance);
  }

  const others = state.kinds.filter((kind) => kind !== home && kind !== away);
  const logPrior = (...sizes: number[]): number =>
    logPartitionPrior(state.topology, [
      ...others.map(({ components }) => components.length),
      ...sizes,
    ]);
  const grouping = state.groupingOf(home);
  const atHome = splitting ? leaving : leaving.map((each) => state.tallyIn(grouping, each));
  const own = splitting ? state.newKind(drawProcess(state.groupPriors, random), leaving) : away;
  // log of p(split) q(merge | split) / (p(merged) q(split | merged))
  const splitOdds =
    logPrior(staying.length, leaving.length) -
    logPrior(staying.length + leaving.length) +
    allocateRows(state, own, !splitting) -
    sum(atHome.map((component) => state.evidenceOf(component, grouping.groupCount))) -
    logProposal;
  if (!(Math.log(random.uniform()) < (splitting ? splitOdds : -splitOdds))) {
    if (splitting) state.handBack(own.groupIds);
  } else if (splitting) {
    state.kinds = [...others, { ...home, components: staying }, own];
    state.retally(own);
  } else {
    state.kinds = [...others, { ...home, components: [...staying, ...atHome] }];
  }
}
