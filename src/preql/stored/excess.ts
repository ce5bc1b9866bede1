import { highest } from "./chosen.js";

/** About one ordinary cell in twenty has more excess than this. */
export const NOTABLE = 2;
/** The 90th percentile of a Gaussian's surprisals less their median: those of ½χ² with one degree. */
const GAUSSIAN_SPREAD = 1.125;

/** A cell's surprisal, and whether it is that of a density, which shifts with the units. */
export interface Scored {
  surprisal: number;
  isDensity: boolean;
}

function standardizer(surprisals: number[]): (surprisal: number) => number {
  const sorted = Float64Array.from(surprisals).sort();
  const [median, high] = [0.5, 0.9].map(
    (share) => sorted[Math.floor(share * (sorted.length - 1))] ?? 0,
  );
  const spread = Math.max((high - median) / GAUSSIAN_SPREAD, 1);
  return (surprisal) => (surprisal - median) / spread;
}

/**
 * excess = (surprisal − median) / max(spread, 1), with both taken from some of the column's cells.
 * Taking off the median removes the units. Dividing by the spread keeps a long text, or a number
 * that ranges over many scales, from crowding out the real faults of other columns.
 */
export function excessScale(cells: readonly Scored[]): (cell: Scored) => number {
  const observed = cells.filter(({ surprisal }) => Number.isFinite(surprisal));
  const ofDensity = standardizer(
    observed.flatMap((cell) => (cell.isDensity ? cell.surprisal : [])),
  );
  // Numbers count as ordinary here, so that the few labels among them are not their own standard.
  const ofMass = standardizer(observed.map((cell) => (cell.isDensity ? 0 : cell.surprisal)));
  return ({ surprisal, isDensity }) => (isDensity ? ofDensity : ofMass)(surprisal);
}

/** Zeroes the notable cells that hold the expected value, highest first, until `top` others are found. */
export function clearExpected(
  excesses: Float64Array,
  top: number | undefined,
  isExpected: (at: number) => boolean,
): void {
  let others = 0;
  for (const at of highest(excesses.map((excess) => (excess > NOTABLE ? excess : NaN)))) {
    if (isExpected(at)) excesses[at] = 0;
    else if (++others === top) return;
  }
}
