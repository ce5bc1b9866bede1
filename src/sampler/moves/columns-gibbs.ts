// What moves between kinds is a unit: a component, with any others that are tied to it.
import { sum } from "../../common/numbers.js";
import type { Grouping } from "../../model/features/feature-model.js";
import { drawPartition, drawProcess } from "../../model/pitman-yor.js";
import type { Component } from "../../model/sample.js";
import { logRising } from "../../model/special.js";
import type { ChainState, LiveKind } from "../state.js";
import { withTiesKept } from "../ties.js";
import { TUNING } from "../tuning.js";
import { groupLimitOf } from "../workspace/workspace.js";

export interface Unit {
  components: Component[];
  kind: LiveKind;
}

/** All of the state's units, or those that have a chosen component. */
export function unitsOf(
  state: ChainState,
  isChosen: (component: Component) => boolean = () => true,
): Unit[] {
  return state.kinds.flatMap((kind) =>
    withTiesKept(
      state,
      kind.components.map((component) => [component]),
    )
      .filter((components) => components.some(isChosen))
      .map((components) => ({ components, kind })),
  );
}

function drawEmptyKind(state: ChainState): LiveKind {
  const kind = state.newKind(drawProcess(state.groupPriors, state.random));
  kind.groupSizes = new Float64Array(
    drawPartition(kind.clustering, state.rows, kind.groupIds, state.random),
  );
  state.meter.seat(state.rows.length);
  return kind;
}

type Placer = (unit: Unit, kinds: LiveKind[], logWeights: number[]) => LiveKind;

/** Draws one of `kinds` by weight times evidence, and puts the unit there. For use while no row moves. */
function placerOf(state: ChainState): Placer {
  const groupings = new Map<LiveKind, Grouping>();
  const groupingOf = (kind: LiveKind): Grouping =>
    groupings.get(kind) ?? (groupings.set(kind, state.groupingOf(kind)).get(kind) as Grouping);
  return ({ components, kind: former }, kinds, logWeights) => {
    const groupLimit = groupLimitOf(components);
    const tallied: Component[][] = [];
    const scores = kinds.map((kind, index) => {
      const groupCount = kind.groupSizes.length;
      if (kind !== former && groupCount > groupLimit) return -Infinity;
      tallied[index] =
        kind === former
          ? components
          : components.map((each) => state.tallyIn(groupingOf(kind), each));
      return (
        logWeights[index] + sum(tallied[index].map((each) => state.evidenceOf(each, groupCount)))
      );
    });
    const chosen = state.random.chooseByLog(scores);
    kinds[chosen].components.push(...tallied[chosen]);
    return kinds[chosen];
  };
}

function takeOut({ components, kind }: Unit): void {
  for (const component of components) kind.components.splice(kind.components.indexOf(component), 1);
}

/**
 * Neal's (2000) algorithm 8, with the empty kinds reused from one component to the next (Favaro
 * and Teh, 2013). Those are drawn from the prior, which suits data only while rows are few.
 */
export function gibbsColumns(
  state: ChainState,
  units = unitsOf(state),
  mostCandidates = TUNING.moves.candidateKinds,
): void {
  const { random, rows } = state;
  const place = placerOf(state);
  const emptyCount = TUNING.moves.emptyKinds(rows.length);
  const empties = Array.from({ length: emptyCount }, () => drawEmptyKind(state));
  for (const unit of random.shuffle(units)) {
    const former = unit.kind;
    const size = unit.components.length;
    takeOut(unit);
    if (former.components.length === 0) {
      state.kinds.splice(state.kinds.indexOf(former), 1);
      empties[random.below(emptyCount)] = former;
    }
    let candidates = state.kinds;
    if (candidates.length > mostCandidates) {
      // A random subset that holds the component's own kind; its weights stand in for all kinds'.
      const own = former.components.length > 0 ? [former] : [];
      candidates = [...own, ...random.shuffle(candidates.filter((kind) => kind !== former))].slice(
        0,
        mostCandidates,
      );
    }
    const { alpha, discount } = state.topology;
    const standIn = state.kinds.length / candidates.length;
    const ofEmpty =
      Math.log((alpha + discount * state.kinds.length) / emptyCount) +
      logRising(1 - discount, size - 1);
    const logWeights = [
      ...candidates.map(
        ({ components }) => logRising(components.length - discount, size) + Math.log(standIn),
      ),
      ...empties.map(() => ofEmpty),
    ];
    const chosen = place(unit, [...candidates, ...empties], logWeights);
    if (chosen.components.length === size) {
      state.kinds.push(chosen);
      empties[empties.indexOf(chosen)] = drawEmptyKind(state);
    }
  }
  for (const { groupIds } of empties) state.handBack(groupIds);
}

/**
 * As for rows: given drawn weights, components move independently among the kinds that hold a
 * random anchor. The anchors then move by Gibbs, which opens and closes kinds.
 */
export function blockedColumns(state: ChainState): void {
  const { random, topology } = state;
  const place = placerOf(state);
  const units = unitsOf(state);
  const anchors = new Set(units.filter(() => random.uniform() < TUNING.moves.columnAnchors));
  const kinds = [...new Set(Array.from(anchors, ({ kind }) => kind))];
  const logWeights = kinds.map(({ components }) =>
    Math.log(random.gamma(components.length - topology.discount)),
  );
  for (const unit of units) {
    if (anchors.has(unit) || !kinds.includes(unit.kind)) continue;
    takeOut(unit);
    place(
      unit,
      kinds,
      logWeights.map((logWeight) => logWeight * unit.components.length),
    );
  }
  gibbsColumns(state, [...anchors]);
}
