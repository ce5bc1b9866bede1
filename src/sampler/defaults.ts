import { type Feature, isDiscrete } from "../model/feature.js";
import { weightedCellsOf } from "./cost.js";

/** Up to this many cells, the work grows in proportion; then by these powers, as rows add less and less. */
const GROWTH = [
  { cells: 4e4, power: 1 },
  { cells: 2e6, power: 0.62 },
  { cells: Infinity, power: 0.4 },
];
const WORK_PER_CELL = 8e4;
/** Starting the workers takes about as long as this, which a small table would feel. */
const START_UP = 3e8;
const LEAST_WORK = 2.5e8;
/** For each sample: enough for a few sweeps, however large the table. */
const LEAST_WORK_PER_CELL = 150;

/** How many samples to draw, and the work for each, when the user does not say. */
export function defaultEffort(
  features: Feature[],
  rowCount: number,
): { samples: number; work: number } {
  const cells = rowCount * weightedCellsOf(features);
  const total = GROWTH.reduce((work, stretch, index) => {
    const start = GROWTH[index - 1]?.cells ?? 1;
    return work * Math.max(1, Math.min(cells, stretch.cells) / start) ** stretch.power;
  }, WORK_PER_CELL);
  const samples = 8;
  return {
    samples,
    work: Math.max(Math.max(total - START_UP, LEAST_WORK) / samples, LEAST_WORK_PER_CELL * cells),
  };
}

/** The most rows that one chain can anneal in this much memory, with the table that it reads. */
export function annealedRowLimit(features: Feature[], memoryBytes: number): number {
  const rowBytes = features.reduce((sum, feature) => sum + (isDiscrete(feature) ? 8 : 24), 160);
  // The kernels address at most 2 GB.
  return Math.max(1, Math.floor(Math.min(memoryBytes, 2.5e9) / rowBytes));
}
