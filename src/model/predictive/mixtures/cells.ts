import type { Distribution } from "../types.js";

/** Cells are halved until none holds more than this share of the distributions' average. */
const HEAVIEST_CELL = 1 / 24;
/** A position is asinh of the distance from the median, in interquartile ranges. */
const FIRST_POSITIONS = [-12, -6, -3, -1.5, 0, 1.5, 3, 6, 12];

/** Roughly where the mass is. */
interface Extent {
  centre: number;
  spread: number;
  isWhole?: boolean;
}

/** Writes the cdfs at the values from `first` to before `end`: at [value × distributions + distribution]. */
export type CdfWriter = (
  values: Float64Array,
  first: number,
  end: number,
  cdfs: Float64Array,
) => void;

/** A round halves fewer than 1 / HEAVIEST_CELL cells, and 33 rounds leave none wider than NARROWEST. */
const MOST_EDGES = 1024;
const NARROWEST = 1e-9;

// By edge, in the order in which they were made. Every cutting shares them, to spare the collector.
const positions = new Float64Array(MOST_EDGES);
const values = new Float64Array(MOST_EDGES);
const totals = new Float64Array(MOST_EDGES);
/** The next higher edge, and 0 after the highest. */
const next = new Int32Array(MOST_EDGES);
let cdfs = new Float64Array(0);

/**
 * Cuts the line finely wherever any of `count` distributions has mass, and gives the number of edges.
 * All the heavy cells are halved in one round, so that their cdfs can be found together.
 */
function cut({ centre, spread, isWhole }: Extent, count: number, writeCdfs: CdfWriter): number {
  if (cdfs.length < count * MOST_EDGES) cdfs = new Float64Array(count * MOST_EDGES);
  let end = FIRST_POSITIONS.length;
  for (let edge = 0; edge < end; edge++) {
    positions[edge] = FIRST_POSITIONS[edge];
    next[edge] = edge + 1 < end ? edge + 1 : 0;
  }
  for (let first = 0; first < end;) {
    for (let edge = first; edge < end; edge++) {
      const growth = Math.exp(positions[edge]);
      const exact = centre + (spread * (growth - 1 / growth)) / 2;
      values[edge] = isWhole ? Math.floor(exact) : exact;
    }
    writeCdfs(values, first, end, cdfs);
    for (; first < end; first++) totals[first] = sumOf(cdfs, first * count, count);
    for (let low = 0, high = next[0]; high > 0; low = high, high = next[high]) {
      if (!(totals[high] - totals[low] > count * HEAVIEST_CELL)) continue;
      if (
        positions[high] - positions[low] <= NARROWEST ||
        values[high] - values[low] <= (isWhole ? 1 : 0)
      )
        continue;
      positions[end] = (positions[low] + positions[high]) / 2;
      next[end] = high;
      next[low] = end++;
    }
  }
  return end;
}

function sumOf(terms: Float64Array, start: number, count: number): number {
  let total = 0;
  for (let at = start; at < start + count; at++) total += terms[at];
  return total;
}

function cuttingOf(distributions: readonly Distribution[]): Parameters<typeof cut> {
  const [one] = distributions;
  const count = distributions.length;
  const centre = one.quantile(0.5);
  const spread = one.quantile(0.75) - one.quantile(0.25) || 1;
  const writeCdfs: CdfWriter = (at, first, end, into) => {
    for (let edge = first; edge < end; edge++)
      for (let i = 0; i < count; i++) into[edge * count + i] = distributions[i].cdf(at[edge]);
  };
  return [{ centre, spread, isWhole: one.isWhole }, count, writeCdfs];
}

/** Ascending. */
export function cellEdges(distribution: Distribution): Float64Array {
  return values.slice(0, cut(...cuttingOf([distribution]))).sort();
}

/** By distribution: its mass below the first edge, between each two, and above the last. */
export function cellMasses(distributions: readonly Distribution[]): number[][] {
  return massesAround(...cuttingOf(distributions));
}

/** The same, from roughly where the mass is and from the distributions' cdfs. */
export function massesAround(extent: Extent, count: number, writeCdfs: CdfWriter): number[][] {
  const edgeCount = cut(extent, count, writeCdfs);
  const found = cdfs;
  const all: number[][] = [];
  for (let i = 0; i < count; i++) {
    const masses = new Array<number>(edgeCount + 1);
    let below = 0;
    // Rounding can make a cdf fall by a hair.
    for (let cell = 0, edge = 0; cell < edgeCount; cell++, edge = next[edge]) {
      const cdf = found[edge * count + i];
      masses[cell] = Math.abs(cdf - below);
      below = cdf;
    }
    masses[edgeCount] = Math.abs(1 - below);
    all.push(masses);
  }
  return all;
}
