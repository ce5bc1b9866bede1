import type { Context } from "../context.js";

/** The positions of the rows with these ids, each once, or else of all rows. */
export function chosenRows({ session, dataset }: Context, ids?: readonly string[]): Int32Array {
  if (ids) return Int32Array.from(new Set(ids), (id) => session.rowOf(id));
  return Int32Array.from({ length: dataset.rowCount }, (_, row) => row);
}

/** At most `count` rows, spread evenly through the table. */
export function spreadRows({ dataset: { rowCount } }: Context, count: number): Int32Array {
  const length = Math.min(count, rowCount);
  return Int32Array.from({ length }, (_, index) => Math.floor((index * rowCount) / length));
}

/** The positions of the `count` highest scores, highest first. Ties keep their order, and NaN is left out. */
export function highest(scores: Float64Array, count = Infinity): Int32Array {
  const ascending = scores.filter((score) => !Number.isNaN(score)).sort();
  const least = ascending[Math.max(ascending.length - count, 0)];
  const places: number[] = [];
  scores.forEach((score, place) => score >= least && places.push(place));
  return Int32Array.from(places.sort((a, b) => scores[b] - scores[a] || a - b).slice(0, count));
}
