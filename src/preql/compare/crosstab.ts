import { type Facet, GAP } from "./facets.js";

/** Iterative proportional fitting is all but done after this many turns. */
const RAKING_TURNS = 12;

/** The counts of two sets of rows in the same cells. */
export interface Counts {
  first: Float64Array;
  /** These rows may have weights. */
  second: Float64Array;
  /** The sum of the squares of those weights. */
  squares: Float64Array;
}

/** Counts by the bins of two facets, at [down × width + across]. */
export interface FacetCounts extends Counts {
  height: number;
  width: number;
}

/** How far two sets' shares are apart. */
export interface Contrast {
  /** Their total variation, less what sampling noise gives on average. */
  gap: number;
  /** The likelihood ratio statistic G, which is χ² with `freedom` if only noise parts the sets. */
  deviance: number;
  freedom: number;
  /** How many rows the first set has. */
  rows: number;
}

export function totalOf(counts: Float64Array): number {
  let total = 0;
  for (let cell = 0; cell < counts.length; cell++) total += counts[cell];
  return total;
}

/** A row with a gap in either is left out. Without `downs`, all rows are in one bin. */
function countsOf(
  cellCount: number,
  width: number,
  acrosses: Int8Array,
  downs?: Int8Array,
): Float64Array {
  const counts = new Float64Array(cellCount);
  for (let row = 0; row < acrosses.length; row++) {
    const down = downs ? downs[row] : 0;
    if (down !== GAP && acrosses[row] !== GAP) counts[down * width + acrosses[row]]++;
  }
  return counts;
}

/** Of one facet alone it has a single line. */
export function crosstabOf(across: Facet, down?: Facet): FacetCounts {
  const [height, width] = [down?.binCount ?? 1, across.binCount];
  const [first, second] = across.bins.map((bins, set) =>
    countsOf(height * width, width, bins, down?.bins[set]),
  );
  return { height, width, first, second, squares: second };
}

/** The table with each cell added to the one that `cellOf` names. */
function regrouped(
  table: FacetCounts,
  [height, width]: [number, number],
  cellOf: (down: number, across: number) => number,
): FacetCounts {
  const [first, second, squares] = [0, 1, 2].map(() => new Float64Array(height * width));
  for (let down = 0, from = 0; down < table.height; down++) {
    for (let across = 0; across < table.width; across++, from++) {
      const cell = cellOf(down, across);
      first[cell] += table.first[from];
      second[cell] += table.second[from];
      squares[cell] += table.squares[from];
    }
  }
  return { height, width, first, second, squares };
}

export const transposed = (table: FacetCounts): FacetCounts =>
  regrouped(table, [table.width, table.height], (down, across) => across * table.height + down);

/** Bins beyond the last that remains are added to it. */
export function pooled(table: FacetCounts, height: number, width: number): FacetCounts {
  if (height === table.height && width === table.width) return table;
  return regrouped(
    table,
    [height, width],
    (down, across) => Math.min(down, height - 1) * width + Math.min(across, width - 1),
  );
}

/**
 * Weights the second set until each facet alone has the shares that it has in the first (Deming and
 * Stephan, 1940). Odds ratios stay as they are, so what still differs is how the two go together.
 */
export function raked(table: FacetCounts): FacetCounts {
  const { height, width } = table;
  const sides = [(cell: number) => Math.floor(cell / width), (cell: number) => cell % width];
  const marginOf = (counts: Float64Array, side: (cell: number) => number): Float64Array => {
    const margin = new Float64Array(Math.max(height, width));
    for (let cell = 0; cell < counts.length; cell++) margin[side(cell)] += counts[cell];
    return margin;
  };
  const second = table.second.slice();
  // No weight can make up for a bin that the second set lacks.
  const reached = sides.map((side) => marginOf(second, side));
  const first = table.first.map((count, cell) =>
    sides.every((side, at) => reached[at][side(cell)] > 0) ? count : 0,
  );
  const wanted = sides.map((side) => marginOf(first, side));
  for (let turn = 0; turn < 2 * RAKING_TURNS; turn++) {
    const [side, goal] = [sides[turn % 2], wanted[turn % 2]];
    const margin = marginOf(second, side);
    for (let cell = 0; cell < second.length; cell++)
      if (second[cell] > 0) second[cell] *= goal[side(cell)] / margin[side(cell)];
  }
  const squares = second.map((weight, cell) => weight && weight ** 2 / table.second[cell]);
  return { height, width, first, second, squares };
}

/**
 * Over the cells from `start` up to `end`. Sets of n and m rows have shares p and q of a cell, and r
 * together. By noise alone, |p − q| is √(2/π) √(r (1 − r) (1/n + 1/m)) on average. The deviance is
 * G = 2 Σ n p log(p/r) + m q log(q/r). Weighted rows count as m = (Σw)² / Σw².
 */
export function contrastOf(counts: Counts, start = 0, end = counts.first.length): Contrast {
  const { first, second, squares } = counts;
  let [n, weight, square] = [0, 0, 0];
  for (let cell = start; cell < end; cell++) {
    n += first[cell];
    weight += second[cell];
    square += squares[cell];
  }
  if (n === 0 || square === 0) return { gap: 0, deviance: 0, freedom: 0, rows: n };
  const m = weight ** 2 / square;
  let [excess, deviance, freedom] = [0, 0, -1];
  for (let cell = start; cell < end; cell++) {
    const p = first[cell] / n;
    const q = second[cell] / weight;
    const r = Math.min((n * p + m * q) / (n + m), 1);
    if (r === 0) continue;
    excess += Math.abs(p - q) - Math.sqrt((2 / Math.PI) * r * (1 - r) * (1 / n + 1 / m));
    deviance += 2 * ((p && n * p * Math.log(p / r)) + (q && m * q * Math.log(q / r)));
    freedom++;
  }
  return { gap: Math.max(excess / 2, 0), deviance: Math.max(deviance, 0), freedom, rows: n };
}
