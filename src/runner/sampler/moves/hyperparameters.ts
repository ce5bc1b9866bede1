import { modelOf } from "../../../model/components/index.js";
import { moveProcess } from "../../../model/pitman-yor.js";
import { type Component, featureIdsOf } from "../../../model/sample.js";
import { groupCost } from "../cost.js";
import type { ChainState } from "../state.js";

/** With fewer rows a member than this, a block keeps the prior that it was given from the whole table. */
const ROWS_PER_MEMBER = 3;

/** Moves the partitions' priors, and those of all components, or of the `chosen` ones alone. */
export function moveHyperparameters(
  state: ChainState,
  chosen?: (component: Component) => boolean,
): void {
  const { random, rows } = state;
  const annealing = rows.length < state.observations.counted;
  for (const kind of state.kinds) {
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
    if (chosen) continue;
    kind.clustering = moveProcess(kind.clustering, state.groupPriors, kind.groupSizes, random);
    state.work += 1500 + 150 * kind.groupSizes.length;
  }
  if (chosen) return;
  const kindSizes = state.kinds.map(({ components }) => components.length);
  state.topology = moveProcess(state.topology, state.kindPriors, kindSizes, random);
}
