/** A few values can lie close by chance, so a bin of fewer spaces gets credit for this density at the most. */
const FEW = { spaces: 4, density: 4 };

export interface AdaptiveHistogram {
  /** Indices into the points, from the first to the last. */
  edges: number[];
  /** The log likelihood over the uniform density, less the bins' penalties. */
  gain: number;
}

/**
 * A density that is constant between chosen points, in the manner of Bayesian blocks (Scargle et
 * al., 2013). `points` rise from 0 to 1, and each space between two holds the same mass. Bins are
 * merged, those that differ least first, and their edges are then moved to where they fit best.
 * Each bin must earn `penalty` nats, which covers the luck in choosing its edge.
 */
export function fitHistogram(points: Float64Array, penalty: number): AdaptiveHistogram {
  const spaces = points.length - 1;
  const fit = (from: number, to: number): number => {
    const density = (to - from) / (spaces * Math.max(points[to] - points[from], 1e-14));
    return (
      (to - from) * Math.log(to - from < FEW.spaces ? Math.min(density, FEW.density) : density)
    );
  };

  const merged = (edges: number[], bar: number): number[] => {
    const kept = [0];
    for (let index = 1; index < edges.length - 1; index++) {
      const [before, edge, after] = [kept[kept.length - 1], edges[index], edges[index + 1]];
      if (fit(before, edge) + fit(edge, after) - fit(before, after) > bar) kept.push(edge);
    }
    return [...kept, spaces];
  };
  const adjust = (edges: number[]): void => {
    for (let index = 1; index < edges.length - 1; index++) {
      const [before, start, after] = [edges[index - 1], edges[index], edges[index + 1]];
      let best = -Infinity;
      for (
        let edge = Math.max(before + 1, start - 32);
        edge < Math.min(after, start + 33);
        edge++
      ) {
        const score = fit(before, edge) + fit(edge, after);
        if (score > best) [best, edges[index]] = [score, edge];
      }
    }
  };

  let edges = Array.from(points.keys());
  for (const share of [0.03, 0.1, 0.2, 0.4, 0.6, 0.8, 1, 1]) {
    edges = merged(edges, share * penalty);
    if (share >= 0.6) adjust(edges);
  }
  const gain = edges
    .slice(1)
    .reduce((sum, edge, index) => sum + fit(edges[index], edge) - penalty, penalty);
  return { edges, gain };
}
