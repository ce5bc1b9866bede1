/** How many of the candidates that stand above their neighbours are climbed from. */
const CLIMBS = 4;

/** Where `height` is greatest, by pattern search from the best candidates. */
export function highestPoint(
  height: (x: number) => number,
  candidates: number[],
  snap: (x: number) => number = (x) => x,
): number {
  const points = [...new Set(candidates.filter(Number.isFinite))].sort((a, b) => a - b);
  const heights = points.map((x) => height(x));
  const summits = [...points.keys()]
    .filter((i) => !(heights[i - 1] > heights[i] || heights[i + 1] > heights[i]))
    .sort((a, b) => heights[b] - heights[a] || 0)
    .slice(0, CLIMBS)
    .map((i) => {
      let best = { x: points[i], height: heights[i] };
      let step = Math.max(best.x - (points[i - 1] ?? best.x), (points[i + 1] ?? best.x) - best.x);
      for (let halving = 0; halving < 40 && snap(best.x + step) !== best.x; halving++) {
        step /= 2;
        for (const x of [snap(best.x - step), snap(best.x + step)]) {
          const reached = height(x);
          if (reached > best.height) best = { x, height: reached };
        }
      }
      return best;
    });
  return summits.reduce((best, summit) => (summit.height > best.height ? summit : best)).x;
}
