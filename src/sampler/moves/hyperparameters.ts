import { modelOf } from "../../model/features/registry.js";
import { moveProcess } from "../../model/pitman-yor.js";
import { type Component, featureIdsOf } from "../../model/sample.js";
import type { ChainState, LiveKind } from "../state.js";

type Chooser = (component: Component) => boolean;

/** Moves the priors of a kind's components: all, or the chosen ones. */
export function moveComponentPriors(
  state: ChainState,
  kind: LiveKind,
  isChosen: Chooser = () => true,
): void {
  state.meter.priors(kind.components.filter(isChosen), kind.groupSizes.length, state.rows.length);
  kind.components = kind.components.map((component) => {
    if (!isChosen(component)) return component;
    const hyperpriors = state.hyperpriors[featureIdsOf(component)[0]];
    return modelOf(component).moveHyperparameters(component, hyperpriors, state.random);
  });
}

/** The same, and then the kind's prior on its groups. */
export function moveKindPriors(state: ChainState, kind: LiveKind, isChosen?: Chooser): void {
  moveComponentPriors(state, kind, isChosen);
  kind.clustering = moveProcess(kind.clustering, state.groupPriors, kind.groupSizes, state.random);
}

/** The same for every kind, and then the prior on kinds. */
export function moveHyperparameters(state: ChainState, isChosen?: Chooser): void {
  for (const kind of state.kinds) moveKindPriors(state, kind, isChosen);
  const kindSizes = state.kinds.map(({ components }) => components.length);
  state.topology = moveProcess(state.topology, state.kindPriors, kindSizes, state.random);
}
