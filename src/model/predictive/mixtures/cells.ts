import { mean } from "../../../common/numbers.js";
import type { Distribution } from "../types.js";

/** Cells are halved until none holds more than this share of the distributions' average. */
const HEAVIEST_CELL = 1 / 24;
/** A position stands for the value median + interquartile range × sinh(position). */
const FIRST_POSITIONS = [-12, -6, -3, -1.5, 0, 1.5, 3, 6, 12];

/** By distribution, the probability of each cell of one partition. */
export type Masses = readonly ArrayLike<number>[];

interface Edge {
  value: number;
  /** By distribution, and their average. */
  cdfs: number[];
  average: number;
}

/** Cuts the line into about forty cells, finely wherever any distribution has mass. Ascending. */
export function cellEdges(distributions: readonly Distribution[]): Edge[] {
  const [first] = distributions;
  const { isWhole } = first;
  const centre = first.quantile(0.5);
  const spread = first.quantile(0.75) - first.quantile(0.25) || 1;
  const edgeAt = (position: number): Edge => {
    const exact = centre + spread * Math.sinh(position);
    const value = isWhole ? Math.floor(exact) : exact;
    const cdfs = distributions.map((each) => each.cdf(value));
    return { value, cdfs, average: mean(cdfs) };
  };

  const edges = [edgeAt(FIRST_POSITIONS[0])];
  const advance = (from: number, to: number, high: Edge): void => {
    const low = edges[edges.length - 1];
    const isDivisible = to - from > 1e-9 && high.value - low.value > (isWhole ? 1 : 0);
    if (isDivisible && high.average - low.average > HEAVIEST_CELL) {
      const middle = (from + to) / 2;
      advance(from, middle, edgeAt(middle));
      advance(middle, to, high);
    } else edges.push(high);
  };
  FIRST_POSITIONS.slice(1).forEach((to, i) => advance(FIRST_POSITIONS[i], to, edgeAt(to)));
  return edges;
}

/** By distribution: its mass below the first edge, between each two, and above the last. */
export function cellMasses(distributions: readonly Distribution[]): number[][] {
  const edges = cellEdges(distributions);
  return edges[0].cdfs.map((_, i) => {
    const masses: number[] = [];
    for (let cell = 0, below = 0; cell <= edges.length; below += masses[cell++])
      masses.push(Math.max(0, (cell < edges.length ? edges[cell].cdfs[i] : 1) - below));
    return masses;
  });
}

export function averageMasses(masses: Masses): number[] {
  const average = new Array<number>(masses[0].length).fill(0);
  for (const own of masses)
    for (let cell = 0; cell < own.length; cell++) average[cell] += own[cell];
  return average.map((total) => total / masses.length);
}

/**
 * Σᵢ TV(pᵢ, p̄) / (n − 1) for n ≥ 2 distributions with average p̄: 0 when they are the same, and 1 when
 * none overlaps another. For two, it is the total variation between them.
 */
export function totalVariationAmong(masses: Masses, average = averageMasses(masses)): number {
  let distance = 0;
  for (const own of masses)
    for (let cell = 0; cell < own.length; cell++) distance += Math.abs(own[cell] - average[cell]);
  return Math.min(distance / 2 / (masses.length - 1), 1);
}
