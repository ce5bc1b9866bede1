import { readCell } from "../model/feature-table.js";
import type { ColumnCodec, FeatureCell, Value } from "../schema/codec.js";
import type { Context } from "./context.js";

/** What a column of the fitted table holds. All amounts are sums of the rows' weights. */
export interface Tally {
  /** Of the rows in which the column is observed, even if as "missing". */
  observed: number;
  /** The values that have probabilities of their own: levels, labels, a spike at zero, and null. */
  outcomes: Map<Value, number>;
  /** The other numbers, in the column's own units. */
  numbers: Map<number, number>;
  /** Text and tags: the rows that have one, and those that have each word. */
  texts: number;
  words: Map<string, number>;
}

function add<Key>(amounts: Map<Key, number>, key: Key, weight: number): void {
  amounts.set(key, (amounts.get(key) ?? 0) + weight);
}

export function tallyOf({ dataset, codec }: Context, column: ColumnCodec): Tally {
  const table = dataset.table();
  const { numeric, words } = column.target();
  const tally: Tally = {
    observed: 0,
    outcomes: new Map(),
    numbers: new Map(),
    texts: 0,
    words: new Map(),
  };
  const cells = codec.blankRow();
  const holds = ({ featureId, value }: FeatureCell): boolean => cells[featureId] === value;
  for (let row = 0; row < table.rowCount; row++) {
    for (const id of column.featureIds) cells[id] = readCell(table.columns[id], row);
    if (!column.isObserved(cells)) continue;
    const weight = table.weights?.[row] ?? 1;
    tally.observed += weight;
    if (numeric?.gate.every(holds)) {
      add(tally.numbers, numeric.offset + numeric.scale * cells[numeric.featureId], weight);
    } else if (words?.gate.every(holds)) {
      tally.texts += weight;
      for (const { word, featureId } of words.list)
        if (cells[featureId] === 1) add(tally.words, word, weight);
    } else {
      add(tally.outcomes, column.decode(cells), weight);
    }
  }
  return tally;
}

/** The numbers, with a sparse column's zeros, in their order and each with its amount. */
export function sortedNumbers({ numbers, outcomes }: Tally): [number: number, amount: number][] {
  const zeros = [...outcomes].filter((entry): entry is [number, number] => entry[0] === 0);
  return [...numbers, ...zeros].sort((a, b) => a[0] - b[0]);
}

export function weightedMedian<Item>(
  sorted: readonly (readonly [Item, number])[],
): Item | undefined {
  let remaining = sorted.reduce((total, [, amount]) => total + amount, 0) / 2;
  return sorted.find(([, amount]) => (remaining -= amount) <= 0)?.[0];
}
