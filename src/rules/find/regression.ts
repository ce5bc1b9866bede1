/** Least trimmed squares (Rousseeuw), with forward selection: finds the few columns that give another. */
import { upTo } from "../../common/numbers.js";
import { cholesky, solveLower, solveUpper } from "../../model/matrix.js";
import { quantilesOf } from "./sample.js";

/** The share of rows that a fit must explain. The others may be anything. */
export const KEPT_SHARE = 0.9;
/** Coefficients are fitted from fewer, so that terms chosen in some rows still fit in all. */
const CORE_SHARE = 0.75;
/** A row that is off by more than this times the error of the rows kept is an exception. */
export const FENCE = 5;

/** y ≈ constant + Σ coefficient × x. All series are by row, with NaN for a gap. */
export interface LinearFit {
  constant: number;
  coefficients: number[];
  residuals: Float64Array;
  /** The greatest |residual| of the rows kept. */
  error: number;
  kept: number[];
}

/** The sums of products of 1 and the series, over some rows: the lower triangle, with `size` columns. */
function crossProducts(
  series: readonly Float64Array[],
  rows: readonly number[],
  size: number,
): Float64Array {
  const products = new Float64Array(size * size);
  products[0] = rows.length;
  series.forEach((_, at) => addProducts(products, size, series, at, rows));
  return products;
}

function addProducts(
  products: Float64Array,
  size: number,
  series: readonly Float64Array[],
  at: number,
  rows: readonly number[],
): void {
  const [x, start] = [series[at], (at + 1) * size];
  for (const row of rows) products[start] += x[row];
  for (let other = 0; other <= at; other++) {
    const z = series[other];
    let total = 0;
    for (const row of rows) total += x[row] * z[row];
    products[start + other + 1] += total;
  }
}

export function leastSquares(
  y: Float64Array,
  xs: readonly Float64Array[],
  rows: readonly number[],
  share = KEPT_SHARE,
): LinearFit {
  const size = xs.length + 1;
  const factor = cholesky(crossProducts(xs, rows, size), size);
  const moments = new Float64Array(size);
  for (const row of rows) {
    moments[0] += y[row];
    for (let at = 0; at < xs.length; at++) moments[at + 1] += y[row] * xs[at][row];
  }
  const [constant, ...coefficients] = solveUpper(factor, size, solveLower(factor, size, moments));
  const residuals = y.map((value) => value - constant);
  xs.forEach((x, at) => {
    for (let row = 0; row < y.length; row++) residuals[row] -= coefficients[at] * x[row];
  });
  const [error] = quantilesOf(residuals.map(Math.abs), share);
  // An exact fit keeps all its rows, and not those that round-off happens to favour.
  const kept = upTo(y.length).filter((row) => Math.abs(residuals[row]) <= Math.max(error, 1e-9));
  return { constant, coefficients, residuals, error, kept };
}

/** Fits the rows, then refits those that were fitted best, for as long as that helps. Series are standardised. */
function trimmedFit(
  y: Float64Array,
  xs: readonly Float64Array[],
  start = upTo(y.length),
  share = KEPT_SHARE,
): LinearFit {
  let fit = leastSquares(
    y,
    xs,
    start.filter((row) => !Number.isNaN(y[row]) && xs.every((x) => !Number.isNaN(x[row]))),
  );
  for (let step = 0; step < 8; step++) {
    const former = fit.error;
    fit = leastSquares(y, xs, fit.kept, share);
    if (!(fit.error < 0.8 * former)) break;
  }
  return fit;
}

/**
 * The better of `fit` and a new start. Where one x nearly follows from the others, as a tax from a
 * price, its own errors hold its coefficient at 0 and still fit well, so the start leaves them out.
 */
function restarted(
  fit: LinearFit,
  y: Float64Array,
  xs: readonly Float64Array[],
  at: number,
  share = KEPT_SHARE,
): LinearFit {
  const sound = new Set(trimmedFit(xs[at], xs.toSpliced(at, 1)).kept);
  const other = trimmedFit(
    y,
    xs,
    fit.kept.filter((row) => sound.has(row)),
    share,
  );
  return other.error < 0.1 * fit.error ? other : fit;
}

const isNearlyExact = ({ error }: LinearFit): boolean => error > 1e-9 && error < 0.01;

/** All the rows that follow the trimmed fit. Those far out are the first to be trimmed, yet say most of a slope. */
export function inliersOf(y: Float64Array, xs: readonly Float64Array[]): number[] {
  let fit = trimmedFit(y, xs, upTo(y.length), CORE_SHARE);
  for (const at of xs.keys()) if (isNearlyExact(fit)) fit = restarted(fit, y, xs, at, CORE_SHARE);
  let rows: number[] = [];
  for (let step = 0; step < 4; step++) {
    const { residuals, error } = fit;
    rows = upTo(y.length).filter(
      (row) => Math.abs(residuals[row]) <= Math.max(FENCE * error, 1e-9),
    );
    fit = leastSquares(y, xs, rows, CORE_SHARE);
  }
  return rows;
}

/** By candidate, the log likelihood that it adds: −(n / 2) log(1 − ρ²), with ρ its partial correlation with y. */
function gainsOf(
  y: Float64Array,
  chosen: readonly Float64Array[],
  candidates: readonly Float64Array[],
  rows: number[],
): number[] {
  const size = chosen.length + 3;
  const shared = crossProducts([...chosen, y], rows, size);
  return candidates.map((x) => {
    const gaps = rows.filter((row) => Number.isNaN(x[row]));
    const present = gaps.length > 0 ? rows.filter((row) => !Number.isNaN(x[row])) : rows;
    if (present.length < 3 * size) return 0;
    const absent = crossProducts([...chosen, y], gaps, size);
    const products = shared.map((total, at) => total - absent[at]);
    addProducts(products, size, [...chosen, y, x], size - 2, present);
    const [along, across] = cholesky(products, size).subarray(-2);
    const isNew = along ** 2 + across ** 2 > 1e-13 * present.length;
    return isNew ? (present.length / 2) * Math.log1p((along / across) ** 2) : 0;
  });
}

/** The positions of the candidates that give y best, without any that the others make idle. */
export function selectTerms(
  y: Float64Array,
  candidates: readonly Float64Array[],
  most: number,
): number[] {
  const seriesOf = (some: number[]): Float64Array[] => some.map((at) => candidates[at]);
  let chosen: number[] = [];
  let fit = trimmedFit(y, []);
  fit.kept = upTo(y.length).filter((row) => !Number.isNaN(y[row]));
  while (chosen.length < most && (chosen.length === 0 || fit.error > 1e-9)) {
    const gains = gainsOf(y, seriesOf(chosen), candidates, fit.kept).map((gain, at) =>
      chosen.includes(at) ? 0 : gain || 0,
    );
    const best = Math.max(...gains);
    if (!(best > Math.log(candidates.length) + 2)) break;
    chosen.push(gains.indexOf(best));
    fit = trimmedFit(y, seriesOf(chosen), fit.kept);
  }
  for (const at of candidates.keys()) {
    if (!isNearlyExact(fit) || chosen.includes(at) || chosen.length >= most) continue;
    const better = restarted(fit, y, seriesOf([...chosen, at]), chosen.length);
    if (better !== fit && better.kept.length > fit.kept.length / 2)
      [chosen, fit] = [[...chosen, at], better];
  }
  // Nothing this loose is an equation, whichever terms it keeps.
  if (!(fit.error < 0.2)) return [];
  for (const term of [...chosen].reverse()) {
    const fewer = chosen.filter((each) => each !== term);
    const without = trimmedFit(y, seriesOf(fewer), fit.kept);
    if (without.error <= Math.max(1.3 * fit.error, 1e-8)) [chosen, fit] = [fewer, without];
  }
  return chosen;
}
