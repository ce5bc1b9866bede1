/** The 90th percentile of a Gaussian's surprisals less their median: those of ½χ² with one degree. */
const GAUSSIAN_SPREAD = 1.125;

/** A cell's surprisal, and whether it is that of a density, which shifts with the units. */
export interface Scored {
  surprisal: number;
  isDensity: boolean;
}

function quantileOf(values: number[], share: number): number {
  return Float64Array.from(values).sort()[Math.floor(share * (values.length - 1))] ?? 0;
}

/**
 * Puts a column's surprisals on a footing that all columns share, judging by some of its cells.
 * Taking off the median removes the units. Dividing by the spread keeps a long text, or a number
 * that ranges over many scales, from crowding out the real faults of other columns.
 */
export function excessScale(cells: readonly Scored[]): (cell: Scored) => number {
  const observed = cells.filter(({ surprisal }) => Number.isFinite(surprisal));
  const densities = observed.filter(({ isDensity }) => isDensity).map(({ surprisal }) => surprisal);
  const units = quantileOf(densities, 0.5);
  const unitless = ({ surprisal, isDensity }: Scored): number =>
    surprisal - (isDensity ? units : 0);
  const [median, high] = [0.5, 0.9].map((share) => quantileOf(observed.map(unitless), share));
  const spread = Math.max((high - median) / GAUSSIAN_SPREAD, 1);
  return (cell) => (unitless(cell) - median) / spread;
}
