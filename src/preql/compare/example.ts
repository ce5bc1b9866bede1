import { upTo } from "../../common/numbers.js";
import { type FacetCounts, crosstabOf, raked, totalOf, transposed } from "./crosstab.js";
import type { Facet } from "./facets.js";

/** Something that one set of rows has more often than the other, as anyone could count it. */
export interface ShareExample {
  /** The rows that it is about, such as "zone is JFK"; null for all of them. */
  given: string | null;
  /** Such as "fare is above 19". */
  event: string;
  /** Its share in each set, among the rows that have both cells. */
  first: number;
  second: number;
}

/** Neighbouring bins, both included. */
type Span = [first: number, last: number];

/** Each bin alone, and all the ranges below or above each cut. */
function spansOf(facet?: Facet): Span[] {
  const { binCount = 1, rangeCount = 0 } = facet ?? {};
  const inner = upTo(Math.max(rangeCount - 2, 0)).map((at) => at + 1);
  return [
    ...upTo(binCount).map((bin): Span => [bin, bin]),
    ...inner.flatMap((bin): Span[] => [
      [0, bin],
      [bin, rangeCount - 1],
    ]),
  ];
}

/** For each set: the counts across, summed over some lines. */
function linesOf({ width, first, second }: FacetCounts, [top, bottom]: Span): Float64Array[] {
  return [first, second].map((counts) => {
    const line = new Float64Array(width);
    for (let cell = top * width; cell < (bottom + 1) * width; cell++)
      line[cell % width] += counts[cell];
    return line;
  });
}

function countIn(line: Float64Array, [first, last]: Span): number {
  let count = 0;
  for (let bin = first; bin <= last; bin++) count += line[bin];
  return count;
}

/** The condition and the event for which |p − q| / √(1/n + 1/m) is greatest. */
function clearest(
  table: FacetCounts,
  across: Facet,
  down?: Facet,
): { score: number; spans: Span[] } {
  const events = spansOf(across);
  let best = { score: -1, spans: [] as Span[] };
  for (const given of spansOf(down)) {
    const [first, second] = linesOf(table, given);
    const [n, m] = [totalOf(first), totalOf(second)];
    for (const event of events) {
      const difference = countIn(first, event) / n - countIn(second, event) / m;
      // Of an event and its opposite, the one that the first set has more of reads better.
      const score = (Math.abs(difference) + difference / 100) / Math.sqrt(1 / n + 1 / m);
      if (score > best.score) best = { score, spans: [given, event] };
    }
  }
  return best;
}

/** Of one facet or two. With `rakes` it is chosen to show their tie, but its shares are unweighted. */
export function exampleOf([a, b]: readonly Facet[], rakes: boolean): ShareExample {
  const table = crosstabOf(a, b);
  const judged = rakes ? raked(table) : table;
  const ways = [{ across: a, down: b, table, ...clearest(judged, a, b) }];
  if (b)
    ways.push({
      across: b,
      down: a,
      table: transposed(table),
      ...clearest(transposed(judged), b, a),
    });
  const way = ways.reduce((best, each) => (each.score > best.score ? each : best));
  const [given, event] = way.spans;
  const [first, second] = linesOf(way.table, given).map(
    (line) => countIn(line, event) / totalOf(line),
  );
  return {
    given: way.down?.describe(...given) ?? null,
    event: way.across.describe(...event),
    first,
    second,
  };
}
