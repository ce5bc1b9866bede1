import type { Distribution } from "../types.js";

/** Cells are halved until none holds more than this share of the distributions' average. */
export const HEAVIEST_CELL = 1 / 24;
/** A position is asinh of the distance from the median, in interquartile ranges. */
export const FIRST_POSITIONS = [-12, -6, -3, -1.5, 0, 1.5, 3, 6, 12];

export interface Edge {
  value: number;
  /** By distribution, and their average. */
  cdfs: number[];
  average: number;
}

/** Cuts the line finely wherever any of some distributions of a number has mass. Ascending. */
export function cellEdges(distributions: readonly Distribution[]): Edge[] {
  const [first] = distributions;
  const { isWhole } = first;
  const centre = first.quantile(0.5);
  const spread = first.quantile(0.75) - first.quantile(0.25) || 1;
  const edgeAt = (position: number): Edge => {
    const exact = centre + spread * Math.sinh(position);
    const value = isWhole ? Math.floor(exact) : exact;
    const cdfs = distributions.map((each) => each.cdf(value));
    let total = 0;
    for (let i = 0; i < cdfs.length; i++) total += cdfs[i];
    return { value, cdfs, average: total / cdfs.length };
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
export function massesBetween(edges: Edge[]): number[][] {
  return edges[0].cdfs.map((_, i) => {
    const masses: number[] = [];
    for (let cell = 0, below = 0; cell <= edges.length; below += masses[cell++])
      masses.push(Math.max(0, (cell < edges.length ? edges[cell].cdfs[i] : 1) - below));
    return masses;
  });
}
