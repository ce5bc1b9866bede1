// Work is counted, never timed, so that a seed always gives the same model. These prices are in
// about nanoseconds on a current x86-64 core; only their proportions affect the result.
import { type Feature, isDiscrete } from "../model/feature.js";
import type { Grouping } from "../model/features/feature-model.js";
import { momentsCost } from "../model/features/real/moments.js";
import { modelOf } from "../model/features/registry.js";
import type { Component } from "../model/sample.js";

function sum(components: Component[], cost: (component: Component) => number): number {
  let total = 0;
  for (const component of components) total += cost(component);
  return total;
}

/** Handling a component's statistics in one group: writing, drawing or integrating them. */
const groupCost = (component: Component): number => modelOf(component).cost.group(component);

export function loadCost(components: Component[], groupCount: number): number {
  return 4000 + sum(components, (component) => 400 + (groupCount + 4) * groupCost(component));
}

/** One row's visit by collapsed Gibbs, or with drawn parameters. */
export function rowCost(components: Component[], groupCount: number, drawn = false): number {
  const score = sum(components, (component) => modelOf(component).cost.score(component, drawn));
  const update = drawn
    ? 40 + 1.5 * components.length
    : 90 + sum(components, (component) => modelOf(component).cost.update(component));
  return (groupCount + 4) * (0.7 + score) + update;
}

/** Finding the warp that equalises a histogram, for each cell. */
export const EQUALISING_COST = 300;

/** The cells of one row, where a number counts as three levels, as it costs about that. */
export function weightedCellsOf(features: Feature[]): number {
  return features.reduce((cells, feature) => cells + (isDiscrete(feature) ? 1 : 3), 0);
}

/**
 * Adds up a chain's work, and is the only place that prices it. The workspace and the state record
 * their own operations, so a move that is made of those has nothing to record.
 */
export class WorkMeter {
  total = 0;

  /** One turn of any transition, so that even an idle one uses up its share. */
  turn(featureCount: number): void {
    this.total += 2000 + 30 * featureCount;
  }

  load(components: Component[], groupCount: number): void {
    this.total += loadCost(components, groupCount);
  }

  draw(components: Component[], groupCount: number): void {
    const each = (component: Component): number =>
      600 + groupCount * groupCost(component) * modelOf(component).cost.drawFactor;
    this.total += 4000 + sum(components, each);
  }

  visit(rowCount: number, components: Component[], groupCount: number, drawn: boolean): void {
    this.total += rowCount * rowCost(components, groupCount, drawn);
  }

  /** Sequential allocation, with the shuffle before it. A row joins a group without leaving one. */
  allocate(rowCount: number, components: Component[], groupCount: number): void {
    this.total += 1500 + rowCount * (35 + 0.7 * rowCost(components, groupCount));
  }

  /** A plain loop over the rows' group ids. */
  scan(rowCount: number): void {
    this.total += 1000 + 5 * rowCount;
  }

  /** Seating rows by the Chinese restaurant process. */
  seat(rowCount: number): void {
    this.total += 2000 + 12 * rowCount;
  }

  tally(component: Component, { rows, groupCount }: Grouping): void {
    this.total += modelOf(component).cost.tally(component, rows.length, groupCount);
  }

  moments(size: number, { rows, groupCount }: Grouping): void {
    this.total += momentsCost(size, rows.length, groupCount);
  }

  evidence(component: Component, groupCount: number): void {
    this.total += 150 + groupCount * groupCost(component);
  }

  /** Moving the priors of these components of a kind, and the kind's own. */
  priors(components: Component[], groupCount: number, rowCount: number): void {
    const each = (component: Component): number =>
      modelOf(component).cost.priorMove?.(component, rowCount, groupCount) ??
      3000 + 7 * (groupCount + 1) * groupCost(component) + rowCount;
    this.total += 1500 + 150 * groupCount + sum(components, each);
  }

  /** Fitting a real's prior from its moments: alone, or as a regression on `regressors` others. */
  fitPrior(regressors: number, groupCount: number): void {
    this.total +=
      regressors === 0
        ? 10_000 + 2500 * groupCount
        : 8000 +
          regressors ** 3 +
          groupCount * (900 + regressors * regressors * (12 + 0.25 * regressors));
  }

  /** Counting a tree's node of this many cells and choices, and fitting its priors. */
  fitNode(cellCount: number, choices: number, { rows, groupCount }: Grouping): void {
    const occupied = Math.min((groupCount * cellCount) / 2, rows.length / 2);
    this.total +=
      1.5 * rows.length + choices * (5000 + 80 * occupied) + cellCount * (100 + 2 * groupCount);
  }

  /** Making a warp, and putting cells through it. */
  warp(cellCount: number): void {
    this.total += 15_000 + 60 * cellCount;
  }

  /** Choosing a real's first warps, with a histogram of this many cells. */
  firstWarp(cellCount: number): void {
    this.total += 200_000 + EQUALISING_COST * cellCount;
  }

  /** The dependence of two features on this many rows; 0 for one that is looked up. */
  dependence(rowCount: number): void {
    this.total += rowCount > 0 ? 300 + rowCount : 40;
  }
}
