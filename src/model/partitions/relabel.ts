/** Renumbers labels from 0 by falling frequency; of equally frequent ones, the first seen leads. */
export function largestFirst(labels: ArrayLike<number>): Int32Array {
  const sizes = new Map<number, number>();
  for (let item = 0; item < labels.length; item++) {
    sizes.set(labels[item], (sizes.get(labels[item]) ?? 0) + 1);
  }
  const bySize = [...sizes].sort((a, b) => b[1] - a[1]);
  const ranks = new Map(bySize.map(([label], rank) => [label, rank]));
  return Int32Array.from(labels, (label) => ranks.get(label) ?? 0);
}
