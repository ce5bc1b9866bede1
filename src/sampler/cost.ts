// Work is counted, never timed, so that a seed always gives the same model. These estimates are in
// about nanoseconds on a current x86-64 core; only their proportions affect the result.
import { type Feature, isDiscrete } from "../model/feature.js";
import { modelOf } from "../model/features/registry.js";
import type { Component, Kind } from "../model/sample.js";

function sum(components: Component[], cost: (component: Component) => number): number {
  let total = 0;
  for (const component of components) total += cost(component);
  return total;
}

/** Handling a component's statistics in one group: writing, drawing or integrating them. */
export const groupCost = (component: Component): number => modelOf(component).cost.group(component);

export function tallyCost(component: Component, rowCount: number, groupCount: number): number {
  return modelOf(component).cost.tally(component, rowCount, groupCount);
}

export function loadCost(components: Component[], groupCount: number): number {
  return 4000 + sum(components, (component) => 400 + (groupCount + 4) * groupCost(component));
}

export function drawCost(components: Component[], groupCount: number): number {
  return (
    4000 +
    sum(
      components,
      (component) => 600 + groupCount * groupCost(component) * modelOf(component).cost.drawFactor,
    )
  );
}

/** One row's visit by collapsed Gibbs, or with drawn parameters. */
export function rowCost(
  { components, groupSizes }: Pick<Kind, "components"> & { groupSizes: { length: number } },
  drawn = false,
): number {
  const scoring =
    (groupSizes.length + 4) *
    (0.7 + sum(components, (component) => modelOf(component).cost.score(component, drawn)));
  return (
    scoring +
    (drawn
      ? 40 + 1.5 * components.length
      : 90 + sum(components, (component) => modelOf(component).cost.update(component)))
  );
}

/** Fitting one real to `size` others, from their moments. */
export function extensionCost(size: number, groupCount: number): number {
  return 8000 + size ** 3 + groupCount * (900 + size * size * (12 + 0.25 * size));
}

/** The cells of one row, where a number counts as three levels, as it costs about that. */
export function weightedCellsOf(features: Feature[]): number {
  return features.reduce((cells, feature) => cells + (isDiscrete(feature) ? 1 : 3), 0);
}
