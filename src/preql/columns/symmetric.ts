import { LoomError } from "../../common/errors.js";
import { whole } from "../../common/wording.js";
import type { Information, SetPair } from "../../model/predictive/types.js";
import type { ColumnCodec } from "../../schema/codec.js";
import type { ColumnSet, Informant } from "./informant.js";

/** Those of a square table of 2,000 columns, which takes a minute or two. */
const MOST_PAIRS = 2_000_000;

type ColumnPair = readonly [ColumnCodec, ColumnCodec];

/** A figure for each pair that was asked about, in either order. A column has none with itself. */
type Figures<Figure> = (...pair: ColumnPair) => Figure | undefined;

/** Works out each pair's information once for both orders, and keeps only its `measure`. */
export function informationsOf<Figure>(
  informant: Informant,
  pairs: Iterable<ColumnPair>,
  measure: (information: Information) => Figure,
): Figures<Figure> {
  const places = new Map<ColumnCodec, number>();
  const placeOf = (column: ColumnCodec): number =>
    places.get(column) ?? places.set(column, places.size).size - 1;
  /** At [later place][earlier place]: the pair's position in `distinct`. */
  const positions: number[][] = [];
  const distinct: SetPair[] = [];
  for (const [first, second] of pairs) {
    if (first === second) continue;
    const [a, b] = [placeOf(first), placeOf(second)];
    (positions[Math.max(a, b)] ??= [])[Math.min(a, b)] ??= distinct.push([a, b]) - 1;
  }
  const figures = new Array<Figure>(distinct.length);
  const sets = Array.from(places.keys(), (column) => [column]);
  informant.informations(sets, distinct, (at, information) => (figures[at] = measure(information)));
  return (first, second) => {
    if (first === second) return undefined;
    const [a, b] = [placeOf(first), placeOf(second)];
    return figures[positions[Math.max(a, b)][Math.min(a, b)]];
  };
}

/** The same for each of some columns with each of some others. */
export function informationTable<Figure>(
  informant: Informant,
  firsts: ColumnSet,
  seconds: ColumnSet,
  measure: (information: Information) => Figure,
): Figures<Figure> {
  const shared = firsts.length + seconds.length - new Set([...firsts, ...seconds]).size;
  const count = firsts.length * seconds.length - (shared * (shared + 1)) / 2;
  if (count > MOST_PAIRS) {
    throw new LoomError(
      `That is ${whole(count)} pairs of columns, and the limit is ${whole(MOST_PAIRS)}. Name the columns that you mean, or use \`depprob\`, which has no such limit.`,
    );
  }
  function* pairs(): Generator<ColumnPair> {
    for (const first of firsts) for (const second of seconds) yield [first, second];
  }
  return informationsOf(informant, pairs(), measure);
}
