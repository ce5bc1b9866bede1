import { LoomError } from "../common/errors.js";
import type { Value } from "../schema/codec.js";
import type { Answer } from "./answer.js";

/** A square table of the items, made a row at a time. */
export function squareTable<Item>(
  items: readonly Item[],
  nameOf: (item: Item) => string,
  measure: (first: Item, second: Item) => Value,
): Answer {
  function* rows(): Generator<Value[]> {
    for (const first of items)
      yield [nameOf(first), ...items.map((second) => measure(first, second))];
  }
  return { others: items.map(nameOf), rows: rows() };
}

export function refuseListWithPairs(list: unknown, pairs: unknown): void {
  if (list && pairs) throw new LoomError("Give a list for a square table, or pairs, but not both.");
}
