// Predictives worked out another way: as ratios of marginal likelihoods, from the rows themselves.
import { supportOf } from "../../../src/model/feature.js";
import { cholesky, logDeterminant } from "../../../src/model/matrix.js";
import { logGamma, logSumExp } from "../../../src/model/special.js";
import { warp, warpSlope } from "../../../src/model/warp.js";
import {
  alphasOf,
  BOUNDED,
  CLUSTERING,
  FEATURES,
  type Fitted,
  groupsOf,
  PRIOR,
  sigmaOf,
  warpOf,
} from "./fixture.js";

const sum = (terms: number[]): number => terms.reduce((total, term) => total + term, 0);

/** Two-point Gauss-Legendre panels, in asinh x so that the ends may be very far out. */
export function integrate(
  f: (x: number) => number,
  low: number,
  high: number,
  panels = 200,
): number {
  const [from, to] = [low, high].map((end) => Math.max(-20, Math.min(Math.asinh(end), 20)));
  const width = (to - from) / panels;
  let total = 0;
  for (let panel = 0.5; panel < panels; panel++) {
    for (const side of [-1, 1]) {
      const position = from + width * (panel + side / Math.sqrt(12));
      total += (f(Math.sinh(position)) * Math.cosh(position) * width) / 2;
    }
  }
  return total;
}

/** Under the normal-inverse-Wishart prior, with rows and columns for `ids` alone. */
function logMarginalOfReals(ids: number[], rows: number[][]): number {
  const { mu, kappa, nu } = PRIOR;
  const [n, d] = [rows.length, ids.length];
  const sums = ids.map((id) => sum(rows.map((row) => row[id] - mu)));
  const logDeterminantOf = (entry: (i: number, j: number) => number): number =>
    logDeterminant(
      cholesky(
        ids.flatMap((_, i) => ids.map((_, j) => entry(i, j))),
        d,
      ),
      d,
    );
  const before = (i: number, j: number): number => nu * sigmaOf(i, j);
  const after = (i: number, j: number): number =>
    before(i, j) +
    sum(rows.map((row) => (row[ids[i]] - mu) * (row[ids[j]] - mu))) -
    (sums[i] * sums[j]) / (kappa + n);
  const degrees = nu + d - 1;
  return (
    sum(ids.map((_, i) => logGamma((degrees + n - i) / 2) - logGamma((degrees - i) / 2))) +
    (degrees * logDeterminantOf(before) - (degrees + n) * logDeterminantOf(after)) / 2 +
    (d / 2) * (Math.log(kappa / (kappa + n)) - n * Math.log(Math.PI))
  );
}

function logMarginalOfCounts(counts: number[]): number {
  const shape = PRIOR.alpha + sum(counts);
  return (
    logGamma(shape) -
    shape * Math.log(PRIOR.invBeta + counts.length) -
    sum(counts.map((count) => logGamma(count + 1)))
  );
}

const boundedMasses = new Map<string, number>();

export function logPredictive(
  component: number[],
  group: number[][],
  values: ArrayLike<number>,
): number {
  const ids = component.filter((id) => !Number.isNaN(values[id]));
  if (ids.length === 0) return 0;
  const [id] = ids;
  const rows = group.filter((cells) => !Number.isNaN(cells[id]));
  const seen = rows.map((cells) => cells[id]);
  if (FEATURES[id].model === "gp")
    return logMarginalOfCounts([...seen, values[id]]) - logMarginalOfCounts(seen);
  if (FEATURES[id].model !== "nich") {
    const weight =
      alphasOf(id)[Math.min(values[id], 3)] + seen.filter((code) => code === values[id]).length;
    return Math.log(weight / (sum(alphasOf(id)) + seen.length));
  }
  const logDensity = (cells: number[]): number =>
    logMarginalOfReals(ids, [...rows, cells]) - logMarginalOfReals(ids, rows);
  const cells: number[] = [];
  let logFactor = 0;
  for (const member of ids) {
    const shape = warpOf(member, component.length > 1);
    cells[member] = shape ? warp(shape, values[member]) : values[member];
    if (shape) logFactor += Math.log(warpSlope(shape, values[member]));
  }
  const support = supportOf(FEATURES[id]);
  if (id === BOUNDED && !boundedMasses.has(seen.join())) {
    const density = (x: number): number => Math.exp(logDensity(Object.assign([], { [id]: x })));
    boundedMasses.set(seen.join(), integrate(density, support.low, support.high, 500));
  }
  return (
    logDensity(cells) + logFactor - (id === BOUNDED ? Math.log(boundedMasses.get(seen.join())!) : 0)
  );
}

/** By group, and last for an empty one: the log of its weight times the probability it gives the row. */
export function logJoints(fitted: Fitted, kind: number, values: ArrayLike<number>): number[] {
  const { alpha, discount } = CLUSTERING;
  const groups = groupsOf(fitted, kind);
  return [...groups, []].map((group) => {
    const weight = group.length > 0 ? group.length - discount : alpha + discount * groups.length;
    const logWeight = Math.log(weight / (fitted.entries.length + alpha));
    return (
      logWeight +
      sum(fitted.layout[kind].map((component) => logPredictive(component, group, values)))
    );
  });
}

export function logProbabilityIn(samples: Fitted[], values: ArrayLike<number>): number {
  const scores = samples.map((fitted) =>
    sum(fitted.layout.map((_, kind) => logSumExp(logJoints(fitted, kind, values)))),
  );
  return logSumExp(scores) - Math.log(samples.length);
}
