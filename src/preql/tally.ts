import { readCell } from "../model/feature-table.js";
import type { ColumnCodec, FeatureCell, Value } from "../schema/codec.js";
import type { Context } from "./context.js";

/** Different numbers in rising order, and the amount of each. */
export interface Frequencies {
  points: Float64Array;
  amounts: Float64Array;
}

/** What a column of the fitted table holds. All amounts are sums of the rows' weights. */
export interface Tally {
  /** Of the rows in which the column is observed, even if as "missing". */
  observed: number;
  /** The values that have probabilities of their own: levels, labels, a spike at zero, and null. */
  outcomes: Map<Value, number>;
  /** Numbers in the column's own units, a spike at zero among them, or an ordinal's ranks. */
  ordered: Frequencies;
  /** Text and tags: the rows that have one, and those that have each word. */
  texts: number;
  words: Map<string, number>;
}

function add<Key>(amounts: Map<Key, number>, key: Key, weight: number): void {
  amounts.set(key, (amounts.get(key) ?? 0) + weight);
}

/** `positions` go by row, with NaN for one that has none. */
function histogramOf(positions: Float64Array, weights?: ArrayLike<number>): Frequencies {
  // On Node 20, `toSorted` takes several times as long.
  const sorted = positions.slice().sort();
  const counts = new Float64Array(sorted.length);
  let distinct = 0;
  // NaN is sorted last.
  for (let i = 0; i < sorted.length && !Number.isNaN(sorted[i]); i++) {
    if (distinct === 0 || sorted[i] !== sorted[distinct - 1]) sorted[distinct++] = sorted[i];
    counts[distinct - 1]++;
  }
  const points = sorted.slice(0, distinct);
  if (!weights) return { points, amounts: counts.slice(0, distinct) };
  const amounts = new Float64Array(distinct);
  const places = new Map(Array.from(points, (point, place) => [point, place]));
  positions.forEach((position, at) => {
    const place = places.get(position);
    if (place !== undefined) amounts[place] += weights[at];
  });
  return { points, amounts };
}

export function tallyOf({ dataset, codec }: Context, column: ColumnCodec): Tally {
  const table = dataset.table();
  const target = column.target();
  const { numeric, words: text } = target;
  const ranks = new Map(
    target.outcomes.flatMap(({ value, position }) =>
      position === undefined ? [] : [[value, position]],
    ),
  );
  const [outcomes, words] = [new Map<Value, number>(), new Map<string, number>()];
  const { weights } = table;
  const positions = new Float64Array(table.rowCount).fill(NaN);
  let [observed, texts] = [0, 0];
  const cells = codec.blankRow();
  const holds = ({ featureId, value }: FeatureCell): boolean => cells[featureId] === value;
  for (let at = 0; at < positions.length; at++) {
    for (const id of column.featureIds) cells[id] = readCell(table.columns[id], at);
    if (!column.isObserved(cells)) continue;
    const weight = weights?.[at] ?? 1;
    observed += weight;
    if (numeric?.gate.every(holds)) {
      positions[at] = numeric.offset + numeric.scale * cells[numeric.featureId];
    } else if (text?.gate.every(holds)) {
      texts += weight;
      for (const { word, featureId } of text.list)
        if (cells[featureId] === 1) add(words, word, weight);
    } else {
      const value = column.decode(cells);
      add(outcomes, value, weight);
      if (ranks.size > 0) positions[at] = ranks.get(value) ?? NaN;
    }
  }
  return { observed, outcomes, ordered: histogramOf(positions, weights), texts, words };
}

export const medianOf = (frequencies: Frequencies): number | undefined =>
  quantileOf(frequencies, 0.5);

/** The least point that this share of the whole amount reaches. */
export function quantileOf({ points, amounts }: Frequencies, share: number): number | undefined {
  let remaining = share * amounts.reduce((total, amount) => total + amount, 0);
  return points.find((_, place) => (remaining -= amounts[place]) <= 0);
}
