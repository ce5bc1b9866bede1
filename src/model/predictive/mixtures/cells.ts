import type { Distribution } from "../types.js";

/** Cells are halved until none holds more than this share of the distributions' average. */
const HEAVIEST_CELL = 1 / 24;
/** A position is asinh of the distance from the median, in interquartile ranges. */
const FIRST_POSITIONS = [-12, -6, -3, -1.5, 0, 1.5, 3, 6, 12];

export interface Edge {
  value: number;
  /** By distribution, and their average. */
  cdfs: number[];
  average: number;
}

/** Cuts the line finely wherever any of some distributions of a number has mass. Ascending. */
export function cellEdges(distributions: readonly Distribution[]): Edge[] {
  const [first] = distributions;
  const centre = first.quantile(0.5);
  const spread = first.quantile(0.75) - first.quantile(0.25) || 1;
  const edgeAt = (position: number): Edge => {
    const exact = centre + spread * Math.sinh(position);
    const value = first.isWhole ? Math.floor(exact) : exact;
    const cdfs: number[] = [];
    let total = 0;
    for (let i = 0; i < distributions.length; i++) total += cdfs[i] = distributions[i].cdf(value);
    return { value, cdfs, average: total / cdfs.length };
  };

  const edges = [edgeAt(FIRST_POSITIONS[0])];
  const advance = (from: number, to: number, high: Edge): void => {
    const low = edges[edges.length - 1];
    const isDivisible = to - from > 1e-9 && high.value - low.value > (first.isWhole ? 1 : 0);
    if (isDivisible && high.average - low.average > HEAVIEST_CELL) {
      const middle = (from + to) / 2;
      advance(from, middle, edgeAt(middle));
      advance(middle, to, high);
    } else edges.push(high);
  };
  FIRST_POSITIONS.slice(1).forEach((to, i) => advance(FIRST_POSITIONS[i], to, edgeAt(to)));
  return edges;
}
