import type { Information } from "../../model/predictive/types.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { Informant } from "./informant.js";

export type Pair = readonly [ColumnCodec, ColumnCodec];

export function allPairs(firsts: readonly ColumnCodec[], seconds: readonly ColumnCodec[]): Pair[] {
  return firsts.flatMap((first) => seconds.map((second): Pair => [first, second]));
}

/**
 * The information of each pair, worked out once for both orders, so that tables are symmetric. A
 * column paired with itself has none.
 */
export function informationTable(
  informant: Informant,
  pairs: readonly Pair[],
): (...pair: Pair) => Information | undefined {
  const places = new Map<ColumnCodec, Map<ColumnCodec, number>>();
  const placeOf = (a: ColumnCodec, b: ColumnCodec): number | undefined =>
    places.get(a)?.get(b) ?? places.get(b)?.get(a);
  const distinct: [ColumnCodec[], ColumnCodec[]][] = [];
  for (const [a, b] of pairs) {
    if (a === b || placeOf(a, b) !== undefined) continue;
    places.set(a, (places.get(a) ?? new Map()).set(b, distinct.push([[a], [b]]) - 1));
  }
  const informations = informant.informations(distinct);
  return (a, b) => informations[placeOf(a, b) ?? -1];
}
