import type { Distribution } from "../types.js";

/** Cells are halved until none holds more than this share of the distributions' average. */
const HEAVIEST_CELL = 1 / 24;
const FIRST_POSITIONS = [-12, -6, -3, -1.5, 0, 1.5, 3, 6, 12];

interface Edge {
  /** asinh of the distance from the median, in interquartile ranges. */
  position: number;
  value: number;
  /** By distribution. */
  cdfs: number[];
}

/**
 * Cuts the line finely wherever any of some distributions of a number has mass.
 * `cdfs` go by distribution, then by edge.
 */
export function cellEdges(distributions: readonly Distribution[]): {
  edges: number[];
  cdfs: number[][];
} {
  const [first] = distributions;
  const centre = first.quantile(0.5);
  const spread = first.quantile(0.75) - first.quantile(0.25) || 1;
  const edgeAt = (position: number): Edge => {
    const value = centre + spread * Math.sinh(position);
    return { position, value: first.isWhole ? Math.floor(value) : value, cdfs: [] };
  };
  const massBetween = (low: Edge, high: Edge): number =>
    high.cdfs.reduce((total, cdf, i) => total + cdf - low.cdfs[i], 0) / distributions.length;

  let edges: Edge[] = [];
  for (let added = FIRST_POSITIONS.map(edgeAt); added.length > 0;) {
    // One distribution at a time, since each has to bring its terms into the kernels' memory.
    for (const distribution of distributions) {
      for (const edge of added) edge.cdfs.push(distribution.cdf(edge.value));
    }
    edges = [...edges, ...added].sort((a, b) => a.position - b.position);
    added = [];
    for (let i = 1; i < edges.length; i++) {
      const [low, high] = [edges[i - 1], edges[i]];
      const isDivisible =
        high.position - low.position > 1e-9 && high.value - low.value > (first.isWhole ? 1 : 0);
      if (isDivisible && massBetween(low, high) > HEAVIEST_CELL)
        added.push(edgeAt((low.position + high.position) / 2));
    }
  }
  return {
    edges: edges.map(({ value }) => value),
    cdfs: distributions.map((_, i) => edges.map(({ cdfs }) => cdfs[i])),
  };
}
