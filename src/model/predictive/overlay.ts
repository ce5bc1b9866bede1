import { cellEdges, massesBetween } from "./mixtures/cells.js";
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
  return massesBetween(cellEdges(distributions)).map((masses) => new Float64Array(masses));
}
