// Work is counted, never timed, so that a seed always gives the same model. These estimates are in
// about nanoseconds on a current x86-64 core; only their proportions affect the result.
import { type Feature, isDiscrete } from "../model/feature.js";
import type { Component, Kind } from "../model/sample.js";

function sum(components: Component[], cost: (component: Component) => number): number {
  let total = 0;
  for (const component of components) total += cost(component);
  return total;
}

/** Scoring one cell in one group. */
function scoreCost(component: Component, drawn: boolean): number {
  if (component.model === "nich") return drawn ? 0.15 : 0.6;
  if (component.model === "gp") return drawn ? 0.7 : 5;
  if (component.model === "niw")
    return 1.5 + component.mu.length * (0.4 + 0.1 * component.mu.length);
  return 0.05;
}

/** Taking one cell out of a group, and putting one in. */
function updateCost(component: Component): number {
  if (component.model === "nich") return 30;
  if (component.model === "gp") return 130;
  if (component.model === "niw") return 120 + 1.5 * component.mu.length ** 2;
  return 9;
}

/** Handling a component's statistics in one group: writing, drawing or integrating them. */
export function groupCost(component: Component): number {
  if (component.model === "niw")
    return 300 + component.mu.length ** 2 * (8 + 0.3 * component.mu.length);
  return component.model === "nich" || component.model === "gp"
    ? 50
    : 10 + 5 * component.alphas.length;
}

export function momentsCost(size: number, rowCount: number, groupCount: number): number {
  return 600 + (rowCount + 4 * groupCount) * (2 + size * (2.5 + 0.2 * size));
}

export function tallyCost(component: Component, rowCount: number, groupCount: number): number {
  if (component.model === "nich") return momentsCost(1, rowCount, groupCount);
  if (component.model === "niw") return momentsCost(component.mu.length, rowCount, groupCount);
  if (component.model === "gp") return 500 + 5 * rowCount;
  return 400 + rowCount + 0.5 * groupCount * component.alphas.length;
}

export function loadCost(components: Component[], groupCount: number): number {
  return 4000 + sum(components, (component) => 400 + (groupCount + 4) * groupCost(component));
}

export function drawCost(components: Component[], groupCount: number): number {
  return (
    4000 +
    sum(
      components,
      (component) => 600 + groupCount * groupCost(component) * (component.model === "niw" ? 3 : 10),
    )
  );
}

/** One row's visit by collapsed Gibbs, or with drawn parameters. */
export function rowCost(
  { components, groupSizes }: Pick<Kind, "components"> & { groupSizes: { length: number } },
  drawn = false,
): number {
  const scoring =
    (groupSizes.length + 4) * (0.7 + sum(components, (component) => scoreCost(component, drawn)));
  return scoring + (drawn ? 40 + 1.5 * components.length : 90 + sum(components, updateCost));
}

/** Fitting one real to `size` others, from their moments. */
export function extensionCost(size: number, groupCount: number): number {
  return 8000 + size ** 3 + groupCount * (900 + size * size * (12 + 0.25 * size));
}

/** The cells of one row, where a number counts as three levels, as it costs about that. */
export function weightedCellsOf(features: Feature[]): number {
  return features.reduce((cells, feature) => cells + (isDiscrete(feature) ? 1 : 3), 0);
}
