import { modelOf } from "../../model/features/registry.js";
import { moveProcess } from "../../model/pitman-yor.js";
import { type Component, featureIdsOf } from "../../model/sample.js";
import { groupCost } from "../cost.js";
import type { ChainState, LiveKind } from "../state.js";

/** With fewer rows a member than this, a block keeps the prior that it was given from the whole table. */
const ROWS_PER_MEMBER = 3;

type Chooser = (component: Component) => boolean;

/** Moves the priors of all a kind's components, or of the `chosen` ones alone. */
export function moveComponentPriors(state: ChainState, kind: LiveKind, chosen?: Chooser): void {
  const { random, rows } = state;
  const annealing = rows.length < state.observations.counted;
  kind.components = kind.components.map((component) => {
    const featureIds = featureIdsOf(component);
    if (chosen?.(component) === false) return component;
    if (annealing && rows.length < ROWS_PER_MEMBER * featureIds.length) return component;
    state.work += 3000 + 7 * (kind.groupSizes.length + 1) * groupCost(component) + rows.length;
    return modelOf(component).moveHyperparameters(
      component,
      state.hyperpriors[featureIds[0]],
      random,
    );
  });
}

/** Moves a kind's prior on groups, and those of its components. */
export function moveKindPriors(state: ChainState, kind: LiveKind): void {
  const { random } = state;
  moveComponentPriors(state, kind);
  kind.clustering = moveProcess(kind.clustering, state.groupPriors, kind.groupSizes, random);
  state.work += 1500 + 150 * kind.groupSizes.length;
}

/** The same for every kind, and then for the partition into kinds. */
export function moveHyperparameters(state: ChainState): void {
  for (const kind of state.kinds) moveKindPriors(state, kind);
  const kindSizes = state.kinds.map(({ components }) => components.length);
  state.topology = moveProcess(state.topology, state.kindPriors, kindSizes, state.random);
}
