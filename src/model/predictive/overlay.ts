import { cellEdges } from "./mixtures/cells.js";
import type { Distribution } from "./types.js";

/**
 * The masses that some distributions of one feature give to the same cells, from which distances
 * between them follow. A level is a cell of its own; numbers are cut into about forty.
 */
export function overlay(distributions: readonly Distribution[]): Float64Array[] {
  const levels = distributions.flatMap(({ probabilities }) =>
    probabilities ? [probabilities] : [],
  );
  if (levels.length === distributions.length) return levels;
  const edges = cellEdges(distributions);
  return distributions.map((_, i) => {
    const masses = new Float64Array(edges.length + 1);
    for (let cell = 0, below = 0; cell < masses.length; below += masses[cell++]) {
      masses[cell] = Math.max(0, (cell < edges.length ? edges[cell].cdfs[i] : 1) - below);
    }
    return masses;
  });
}
