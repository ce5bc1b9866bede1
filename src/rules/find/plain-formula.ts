/** Turns a regression into a formula with the plainest coefficients that fit as well. */
import { sum } from "../../common/numbers.js";
import type { Formula, FormulaTerm } from "../rule.js";
import { inliersOf, leastSquares, type LinearFit } from "./regression.js";
import { quantilesOf, type SampledColumn } from "./sample.js";

const EXPONENTS = [1, 2, 3, 4, 1 / 2, 3 / 2, 1 / 3, 2 / 3].flatMap((power) => [power, -power]);

/** series = (f(x) − centre) / spread, where f is the root that undoes `power`, or for 0 the logarithm. */
export interface Rescaled {
  position: number;
  power: number;
  centre: number;
  spread: number;
  series: Float64Array;
}

/** Wild cells become gaps, since one of them would outweigh all the other rows. */
export function rescaled(
  { position, scale, numbers }: SampledColumn,
  power: number,
  rowCount: number,
): Rescaled | undefined {
  if (power !== 1 && scale !== "number") return undefined;
  const values = numbers
    .subarray(0, rowCount)
    .map((x) => (power === 0 ? Math.log(x) : x ** (1 / power)));
  const [low, centre, high] = quantilesOf(values, 0.04, 0.5, 0.96);
  const range = high - low;
  if (!(range > 0)) return undefined;
  const spread = range / 3.5;
  const series = values.map((x) =>
    x >= low - range && x <= high + range ? (x - centre) / spread : NaN,
  );
  return { position, power, centre, spread, series };
}

/** Numbers near x, from the fewest digits to the most. A divisor, as in x / 12, is as plain as a factor. */
function plainNumbersNear(x: number): number[] {
  return [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12].flatMap((digits) => [
    Number(x.toPrecision(digits)),
    ...(Math.abs(x) < 0.5 && digits <= 5 ? [1 / Number((1 / x).toPrecision(digits))] : []),
  ]);
}

/** The true coefficients raise the least sum of squares of n rows by a share of about χ² / n. */
function allowance(leastSum: number, rowCount: number): number {
  return Math.max((1.02 + 20 / rowCount) * leastSum, 1e-18 * rowCount);
}

/** Settles one slope at a time, and lets those that are still free make up for it. */
function plainSlopes(y: Rescaled, xs: readonly Rescaled[], rows: readonly number[]): number[] {
  const squaresOf = ({ residuals }: LinearFit): number =>
    sum(rows.map((row) => residuals[row] ** 2));
  const all = xs.map(({ series }) => series);
  let [rest, fit] = [y.series, leastSquares(y.series, all, rows)];
  const limit = allowance(squaresOf(fit), rows.length);
  return xs.map((x, at) => {
    const slope = (fit.coefficients[0] * y.spread) / x.spread;
    const former = rest;
    const fits = (choice: number): boolean => {
      rest = former.map((value, row) => value - (choice * x.spread * x.series[row]) / y.spread);
      fit = leastSquares(rest, all.slice(at + 1), rows);
      // Rounded factors bias an exponent, so the tolerance is left to judge it.
      return y.power === 0 || squaresOf(fit) <= limit;
    };
    const choices =
      y.power === 0
        ? EXPONENTS.filter((each) => Math.abs(each - slope) < 0.05)
        : [0, ...plainNumbersNear(slope)];
    return choices.find(fits) ?? NaN;
  });
}

/** The constant of a sum, or the coefficient of a product. */
function plainConstant(
  y: Rescaled,
  xs: readonly Rescaled[],
  slopes: number[],
  rows: readonly number[],
): number {
  const isProduct = y.power === 0;
  const at = ({ centre, spread, series }: Rescaled, row: number): number =>
    centre + spread * series[row];
  const rests = rows.map((row) => at(y, row) - sum(xs.map((x, term) => slopes[term] * at(x, row))));
  // Rounding blurs the logarithms of small values most.
  const weights = rows.map((row) =>
    isProduct ? Math.exp(2 * y.spread * Math.min(y.series[row], 0)) : 1,
  );
  const squaresAt = (shift: number): number =>
    sum(rests.map((rest, each) => weights[each] * ((rest - shift) / y.spread) ** 2));
  const best = sum(rests.map((rest, each) => weights[each] * rest)) / sum(weights);
  const limit = allowance(squaresAt(best), rows.length);
  const exact = isProduct ? Math.exp(best) : best;
  return (
    [Number(isProduct), ...plainNumbersNear(exact)].find(
      (choice) => squaresAt(isProduct ? Math.log(choice) : choice) <= limit,
    ) ?? exact
  );
}

export function plainFormula(y: Rescaled, xs: readonly Rescaled[]): Formula | undefined {
  const isProduct = y.power === 0;
  const rows = inliersOf(
    y.series,
    xs.map(({ series }) => series),
  );
  const slopes = plainSlopes(y, xs, rows);
  if (xs.length === 0 || slopes.some(Number.isNaN)) return undefined;
  if (slopes.includes(0))
    return plainFormula(
      y,
      xs.filter((_, at) => slopes[at] !== 0),
    );
  const constant = plainConstant(y, xs, slopes, rows);
  const terms: FormulaTerm[] = isProduct
    ? [
        {
          coefficient: constant,
          factors: xs.map((x, at) => ({ column: x.position, power: slopes[at] })),
        },
      ]
    : xs.map((x, at) => ({ coefficient: slopes[at], factors: [{ column: x.position, power: 1 }] }));
  if (!isProduct && constant !== 0) terms.push({ coefficient: constant, factors: [] });
  return {
    form: "formula",
    column: y.position,
    comparison: "=",
    terms,
    power: y.power || 1,
    tolerance: 0,
    relativeTolerance: 0,
  };
}
