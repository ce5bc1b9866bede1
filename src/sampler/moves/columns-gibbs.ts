// A component is what moves between kinds: a feature, or a block as one.
import type { Grouping } from "../../model/features/feature-model.js";
import { drawPartition, drawProcess } from "../../model/pitman-yor.js";
import type { Component } from "../../model/sample.js";
import type { ChainState, LiveKind } from "../state.js";
import { TUNING } from "../tuning.js";
import { groupLimitOf } from "../workspace/workspace.js";

export interface PlacedComponent {
  component: Component;
  kind: LiveKind;
}

export function placedComponents(state: ChainState): PlacedComponent[] {
  return state.kinds.flatMap((kind) => kind.components.map((component) => ({ component, kind })));
}

function drawEmptyKind(state: ChainState): LiveKind {
  const kind = state.newKind(drawProcess(state.groupPriors, state.random));
  kind.groupSizes = new Float64Array(
    drawPartition(kind.clustering, state.rows, kind.groupIds, state.random),
  );
  state.meter.seat(state.rows.length);
  return kind;
}

type Placer = (placement: PlacedComponent, kinds: LiveKind[], logWeights: number[]) => LiveKind;

/** Draws one of `kinds` by weight times evidence, and puts the component there. For use while no row moves. */
function placerOf(state: ChainState): Placer {
  const groupings = new Map<LiveKind, Grouping>();
  const groupingOf = (kind: LiveKind): Grouping =>
    groupings.get(kind) ?? (groupings.set(kind, state.groupingOf(kind)).get(kind) as Grouping);
  return ({ component, kind: former }, kinds, logWeights) => {
    const groupLimit = groupLimitOf([component]);
    const tallied: Component[] = [];
    const scores = kinds.map((kind, index) => {
      const groupCount = kind.groupSizes.length;
      if (kind !== former && groupCount > groupLimit) return -Infinity;
      tallied[index] = kind === former ? component : state.tallyIn(groupingOf(kind), component);
      return logWeights[index] + state.evidenceOf(tallied[index], groupCount);
    });
    const chosen = state.random.chooseByLog(scores);
    kinds[chosen].components.push(tallied[chosen]);
    return kinds[chosen];
  };
}

function takeOut({ component, kind }: PlacedComponent): void {
  kind.components.splice(kind.components.indexOf(component), 1);
}

/**
 * Neal's (2000) algorithm 8, with the empty kinds reused from one component to the next (Favaro
 * and Teh, 2013). Those are drawn from the prior, which suits data only while rows are few.
 */
export function gibbsColumns(
  state: ChainState,
  placements = placedComponents(state),
  mostCandidates = TUNING.moves.candidateKinds,
): void {
  const { random, rows } = state;
  const place = placerOf(state);
  const emptyCount = TUNING.moves.emptyKinds(rows.length);
  const empties = Array.from({ length: emptyCount }, () => drawEmptyKind(state));
  for (const placement of random.shuffle(placements)) {
    const former = placement.kind;
    takeOut(placement);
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
    const logWeights = [
      ...candidates.map(({ components }) => Math.log((components.length - discount) * standIn)),
      ...empties.map(() => Math.log((alpha + discount * state.kinds.length) / emptyCount)),
    ];
    const chosen = place(placement, [...candidates, ...empties], logWeights);
    if (chosen.components.length === 1) {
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
  const placements = placedComponents(state);
  const anchors = new Set(placements.filter(() => random.uniform() < TUNING.moves.columnAnchors));
  const kinds = [...new Set(Array.from(anchors, ({ kind }) => kind))];
  const logWeights = kinds.map(({ components }) =>
    Math.log(random.gamma(components.length - topology.discount)),
  );
  for (const placement of placements) {
    if (anchors.has(placement) || !kinds.includes(placement.kind)) continue;
    takeOut(placement);
    place(placement, kinds, logWeights);
  }
  gibbsColumns(state, [...anchors]);
}
