import { type Feature, isDiscrete } from "../model/feature.js";
import { weightedCellsOf } from "./cost.js";
import { TUNING } from "./tuning.js";

/** How many samples to draw, and the work for each, when the user does not say. */
export function defaultEffort(
  features: Feature[],
  rowCount: number,
  observationCount = rowCount,
): { samples: number; work: number } {
  const width = weightedCellsOf(features);
  // Many copies of a few rows have little to be learned from them, but each must be placed.
  const cells = Math.min(observationCount, TUNING.weights.perRow * rowCount) * width;
  const { samples, workPerCell, growth, startUp, least, leastPerCell } = TUNING.effort;
  const total = growth.reduce((work, stretch, index) => {
    const start = growth[index - 1]?.cells ?? 1;
    return work * Math.max(1, Math.min(cells, stretch.cells) / start) ** stretch.power;
  }, workPerCell);
  return {
    samples,
    work: Math.max(
      Math.max(total - startUp, least) / samples,
      leastPerCell * observationCount * width,
    ),
  };
}

/** The most rows that one chain can anneal in this much memory, with the table that it reads. */
export function annealedRowLimit(features: Feature[], memoryBytes: number): number {
  const rowBytes = features.reduce((sum, feature) => sum + (isDiscrete(feature) ? 8 : 24), 160);
  // The kernels address at most 2 GB.
  return Math.max(1, Math.floor(Math.min(memoryBytes, 2.5e9) / rowBytes));
}
