/** Turns a regression into a formula with the plainest coefficients that fit as well. */
import { sum } from "../../common/numbers.js";
import type { Formula, FormulaTerm } from "../rule.js";
import { inliersOf, leastSquares } from "./regression.js";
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

/** Settles one coefficient at a time, and lets those that are still free make up for it. */
export function plainFormula(y: Rescaled, xs: readonly Rescaled[]): Formula | undefined {
  const isProduct = y.power === 0;
  const all = xs.map(({ series }) => series);
  const rows = inliersOf(y.series, all);
  const squaresOf = (errors: Float64Array, shift = 0): number =>
    sum(rows.map((row) => (errors[row] - shift) ** 2));
  let fit = leastSquares(y.series, all, rows);
  // The true coefficients raise the least sum of squares by a share of about χ² / n.
  const share = 0.02 + (10 + 2 * xs.length) / rows.length;
  const limit = Math.max((1 + share) * squaresOf(fit.residuals), 1e-18 * rows.length);
  let rest = y.series;
  const slopes: number[] = [];
  for (const [at, x] of xs.entries()) {
    const slope = (fit.coefficients[0] * y.spread) / x.spread;
    const choices = isProduct
      ? EXPONENTS.filter((each) => Math.abs(each - slope) < 0.05)
      : plainNumbersNear(slope);
    for (const choice of Number.isFinite(slope) ? choices : []) {
      const less = rest.map((value, row) => value - (choice * x.spread * x.series[row]) / y.spread);
      const trial = leastSquares(less, all.slice(at + 1), rows);
      if (!(squaresOf(trial.residuals) <= limit)) continue;
      [rest, fit] = [less, trial];
      slopes.push(choice);
      break;
    }
    if (slopes.length <= at) return undefined;
  }

  // f(y) − Σ slope × f(x) = offset + y.spread × rest
  const offset = y.centre - sum(xs.map((x, at) => slopes[at] * x.centre));
  const intercept = offset + y.spread * fit.constant;
  const fits = (choice: number): boolean =>
    squaresOf(rest, ((isProduct ? Math.log(choice) : choice) - offset) / y.spread) <= limit;
  const exact = isProduct ? Math.exp(intercept) : intercept;
  const constant = [isProduct ? 1 : 0, ...plainNumbersNear(exact)].find(fits) ?? exact;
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
