import { type Feature, isDiscrete } from "../../model/feature.js";

/** How many samples to draw, and the work for each, when the user does not say. */
export function defaultEffort(
  features: Feature[],
  rowCount: number,
): { samples: number; work: number } {
  const cells =
    rowCount * features.reduce((sum, feature) => sum + (isDiscrete(feature) ? 1 : 3), 0);
  const samples = 8;
  const total = Math.min(6e10, 2e9 * (cells / 5000) ** 0.75);
  return { samples, work: Math.max(total / samples, 150 * cells) };
}

/** The most rows that one chain can anneal in this much memory, with the table that it reads. */
export function annealedRowLimit(features: Feature[], memoryBytes: number): number {
  const rowBytes = features.reduce((sum, feature) => sum + (isDiscrete(feature) ? 8 : 24), 160);
  // The kernels address at most 2 GB.
  return Math.max(1, Math.floor(Math.min(memoryBytes, 2.5e9) / rowBytes));
}
