import { sum } from "../../common/numbers.js";
import { once } from "../../common/once.js";
import type { FeatureRow } from "../../model/feature-table.js";
import type { TableCodec } from "../../schema/table-codec.js";
import {
  type Contrast,
  contrastOf,
  crosstabOf,
  pooled,
  raked,
  totalOf,
  transposed,
} from "./crosstab.js";
import { exampleOf, type ShareExample } from "./example.js";
import { type Facet, facetsOf } from "./facets.js";
import { pairsAmong } from "./partners.js";

/**
 * A smaller gap than this is no matter, however sure it is. A slice is one column's distribution
 * within one bin of another: a small group that is quite wrong hardly moves the pair's own gap.
 */
export const TOLERANCE = { column: 0.03, pair: 0.06, slice: 0.25 };
/** A slice with a smaller share of the rows is not judged. */
const LEAST_SLICE = 0.01;
/** The chance of any false alarm among the columns, the pairs, or the slices. */
const FALSE_ALARM = 0.05;

/** How a column, or a pair of columns, differs between two sets of rows. */
export interface Difference {
  columns: string[];
  /** The total variation between the binned shares, less what sampling noise gives on average. */
  gap: number;
  /** How many times over the limit it is, or its worst slice is. Above 1, it differs. */
  severity: number;
  /** Only where it differs. */
  example?: ShareExample;
}

/** Each list begins with the most severe. */
export interface RowComparison {
  columns: Difference[];
  /** All pairs, or in a wide table each column with those that it is most tied to. */
  pairs: Difference[];
}

export interface CompareOptions {
  /**
   * The first rows, with their gaps filled as the source of the second would fill them. Cells that
   * go missing selectively make sound shares differ, so a difference must then show in these too.
   */
  completed?: () => readonly FeatureRow[];
}

type Scope = keyof typeof TOLERANCE;

/**
 * Above 1 if the gap is of note, and beyond chance among so many tests. A χ² with k degrees of freedom
 * exceeds k + 2√(kx) + 2x with a chance below exp(−x) (Laurent and Massart, 2000).
 */
function severityOf(
  { gap, deviance, freedom }: Contrast,
  tolerance: number,
  tests: number,
): number {
  const x = Math.log(Math.max(tests, 1) / FALSE_ALARM);
  const limit = freedom + 2 * Math.sqrt(freedom * x) + 2 * x;
  return Math.min(gap / tolerance, Math.sqrt(deviance / limit));
}

/** How many tests there could be, as the pairs that are compared were chosen by the same rows. */
function testsAmong(facets: readonly Facet[]): Record<Scope, number> {
  const { length } = facets;
  const bins = sum(facets.map(({ binCount }) => binCount));
  return { column: length, pair: (length * (length - 1)) / 2, slice: bins * (length - 1) };
}

/** Of one facet or two. `share` is that of the first set's rows which have them. */
function measure(
  [a, b]: readonly Facet[],
  rakes: boolean,
  judge: (contrast: Contrast, scope: Scope) => number,
): { gap: number; severity: number; share: number } {
  const counted = crosstabOf(a, b);
  const rows = totalOf(counted.first);
  const table = rakes ? raked(counted) : counted;
  const whole = contrastOf(pooled(table, b?.pooledCount ?? 1, a.pooledCount));
  let [gap, severity] = [whole.gap, judge(whole, b ? "pair" : "column")];
  // Each facet in turn keeps all its bins, which shows what its rarer levels do.
  const ways = b
    ? [
        pooled(table, b.binCount, a.pooledCount),
        pooled(transposed(table), a.binCount, b.pooledCount),
      ]
    : [];
  for (const way of ways) {
    const finer = contrastOf(way);
    gap = Math.max(gap, finer.gap);
    severity = Math.max(severity, judge(finer, "pair"));
    for (let start = 0; start < way.first.length; start += way.width) {
      const slice = contrastOf(way, start, start + way.width);
      if (slice.rows >= LEAST_SLICE * rows) severity = Math.max(severity, judge(slice, "slice"));
    }
  }
  return { gap, severity, share: rows / a.bins[0].length };
}

/**
 * Compares any two sets of rows, column by column and pair by pair, over the cells that are filled.
 * Rows count equally. Where a column differs, its pairs are judged on their tie alone.
 */
export function compareRows(
  codec: TableCodec,
  first: readonly FeatureRow[],
  second: readonly FeatureRow[],
  options: CompareOptions = {},
): RowComparison {
  const facets = codec.columns.flatMap((column) => facetsOf(codec, column, [first, second]));
  const tests = testsAmong(facets);
  const completed = options.completed && once(options.completed);
  const filledFacets = new Map(
    facets.map((facet) => [
      facet,
      once(() => ({ ...facet, bins: facet.bins.with(0, facet.binsOf(completed?.() ?? first)) })),
    ]),
  );
  const differing = new Set<Facet>();

  /** Filling gaps dilutes a difference by the `share` of rows that were filled before. */
  const severityAt =
    (share: number) =>
    (contrast: Contrast, scope: Scope): number =>
      severityOf(contrast, share * TOLERANCE[scope], tests[scope]) || 0;

  /** The worst of the facets speaks for their columns. */
  const differencesOf = (sets: readonly Facet[][]): Difference[] => {
    const worst = new Map<string, Difference & { set: Facet[]; rakes: boolean }>();
    for (const set of sets) {
      const rakes = set.some((facet) => differing.has(facet));
      const { gap, share, ...measured } = measure(set, rakes, severityAt(1));
      let { severity } = measured;
      if (severity > 1 && share < 1 && completed) {
        const filled = set.map((facet) => filledFacets.get(facet)?.() ?? facet);
        severity = Math.min(severity, measure(filled, rakes, severityAt(share)).severity);
      }
      if (severity > 1 && set.length === 1) differing.add(set[0]);
      const columns = set.map(({ column }) => column);
      const key = JSON.stringify(columns);
      if (severity > (worst.get(key)?.severity ?? -1))
        worst.set(key, { columns, gap, severity, set, rakes });
    }
    return Array.from(worst.values(), ({ set, rakes, ...difference }) =>
      difference.severity > 1 ? { ...difference, example: exampleOf(set, rakes) } : difference,
    ).sort((a, b) => b.severity - a.severity);
  };

  const columns = differencesOf(facets.map((facet) => [facet]));
  return { columns, pairs: differencesOf(pairsAmong(facets)) };
}
