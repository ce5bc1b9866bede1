// Evidence says little against a warp under which the groups miss a column's own shape by a few
// percent, but users see that at once. This bends the warp until the two agree.
import { asBlock, isReals, type Reals } from "../../../model/features/block/membership.js";
import { emptyReal } from "../../../model/features/real/component.js";
import { RealPredictive } from "../../../model/features/real/predictive.js";
import { featureIdsOf } from "../../../model/sample.js";
import { straightWarp, unwarp, type WarpShape, warpSlope } from "../../../model/warp.js";
import { logJacobian } from "../../score.js";
import type { ChainState, LiveKind } from "../../state.js";
import { TUNING } from "../../tuning.js";
import { valuesWithin } from "./profile.js";

const LINE = { low: -Infinity, high: Infinity };

/** The cdf that the groups give one member's warped value, each weighted by the cells that it has of it. */
function modelCdf(
  state: ChainState,
  kind: LiveKind,
  reals: Reals,
  member: number,
): (z: number) => number {
  const { featureIds, mu, sigma, kappa, nu } = asBlock(reals);
  const [id, size] = [featureIds[member], featureIds.length];
  const prior = emptyReal(id, { mu: mu[member], sigmasq: sigma[member * (size + 1)], kappa, nu });
  const model = new RealPredictive(
    {
      ...prior,
      warp: straightWarp(0, 1),
      counts: reals.counts,
      means: reals.counts.map((_, group) => reals.means[group * size + member]),
      scatters: reals.counts.map(
        (_, group) => reals.scatters[(group * size + member) * size + member],
      ),
    },
    LINE,
  );
  const weights = new Float64Array(kind.groupSizes.length);
  const values = state.cells.values[id];
  for (const row of state.rows) if (!Number.isNaN(values[row])) weights[kind.groupIds[row]]++;
  const total = weights.reduce((a, b) => a + b);
  const laws = Array.from(weights, (_, group) => model.group(group).law);
  return (high) =>
    laws.reduce(
      (cdf, law, group) => cdf + weights[group] * Math.exp(law.logMass([{ low: -Infinity, high }])),
      0,
    ) / total;
}

/** Follows a warp by the map that is straight between the points (from, to), and a shift beyond them. */
function bent(shape: WarpShape, from: number[], to: number[]): WarpShape {
  const spline = {
    ...straightWarp(0, 1),
    knots: shape.knots,
    values: shape.values,
    slopes: shape.slopes,
  };
  const secant = (piece: number): number =>
    (to[piece + 1] - to[piece]) / (from[piece + 1] - from[piece]) || 1;
  const apart = from.filter((z) => shape.values.every((own) => Math.abs(own - z) > 1e-3));
  const points = [
    ...Array.from(shape.knots, (y, knot) => ({
      y,
      z: shape.values[knot],
      slope: shape.slopes[knot],
    })),
    ...apart.map((z) => ({ y: unwarp(spline, z), z, slope: warpSlope(spline, unwarp(spline, z)) })),
  ].sort((a, b) => a.z - b.z);
  const pieceOf = (z: number): number => from.findLastIndex((own) => own <= z);
  return {
    ...shape,
    knots: Float64Array.from(points, ({ y }) => y),
    values: Float64Array.from(points, ({ z }) => {
      const [piece, start] = [pieceOf(z), Math.max(pieceOf(z), 0)];
      return to[start] + secant(piece) * (z - from[start]);
    }),
    slopes: Float64Array.from(
      points,
      ({ z, slope }) => slope * Math.sqrt(secant(pieceOf(z - 1e-3)) * secant(pieceOf(z + 1e-3))),
    ),
  };
}

/** The warp that sends each quantile of the rows to the same one of the model; undefined if they are close. */
function calibrated(
  shape: WarpShape,
  sorted: Float64Array,
  cdf: (z: number) => number,
): WarpShape | undefined {
  const { bins, leastGap, noises } = TUNING.warps.calibration;
  const shares = Array.from({ length: bins + 1 }, (_, at) =>
    Math.min(Math.max(at / bins, 0.005), 0.995),
  );
  const from = shares.map((share) => sorted[Math.floor(share * sorted.length)]);
  const modelled = from.map(cdf);
  const gaps = modelled.map((share, at) => share - shares[at]);
  // Kuiper's statistic: the greatest miss of any interval.
  const gap = Math.max(...gaps) - Math.min(...gaps);
  if (!(gap > Math.max(leastGap, noises / Math.sqrt(sorted.length)))) return undefined;
  // The ends stay, so the tails do. Between them the model's cdf is inverted piece by piece.
  const to = shares.map((share, at) => {
    const target =
      modelled[0] + ((share - shares[0]) / (1 - 2 * shares[0])) * (modelled[bins] - modelled[0]);
    const piece = Math.min(
      Math.max(
        modelled.findLastIndex((own) => own <= target),
        0,
      ),
      bins - 1,
    );
    const part = (target - modelled[piece]) / (modelled[piece + 1] - modelled[piece]);
    return at === 0 || at === bins
      ? from[at]
      : from[piece] + part * (from[piece + 1] - from[piece]);
  });
  const result = bent(shape, from, to);
  const rises = (points: ArrayLike<number>): boolean =>
    Array.from(points).every((x, at) => x > (points[at - 1] ?? -Infinity));
  return [from, to, result.knots, result.values].every(rises) ? result : undefined;
}

/** A bend can break the tight line that ties a real to the rest of its block, and is then undone. */
function bendIfCheap(
  state: ChainState,
  kind: LiveKind,
  reals: Reals,
  id: number,
  shape: WarpShape,
): boolean {
  const rows = state.rows.subarray(0, TUNING.warps.equalising.mostRows);
  const grouping = state.groupingOf(kind, rows);
  const score = (): number =>
    state.evidenceOf(state.tallyIn(grouping, reals), grouping.groupCount) +
    logJacobian(state, id, rows);
  const [former, before] = [state.warps.shapes[id], score()];
  state.setWarp(id, shape);
  if (before - score() <= TUNING.warps.calibration.mostLoss * rows.length) return true;
  state.setWarp(id, former);
  return false;
}

/** Calibrates every learned warp that needs it. */
export function calibrateWarps(state: ChainState): void {
  for (const kind of state.kinds) {
    let hasChanged = false;
    for (const reals of kind.components.filter(isReals)) {
      featureIdsOf(reals).forEach((id, member) => {
        const search = state.searches.get(id);
        if (!search?.asinh) return;
        const values = state.cells.values[id];
        const judged = state.rows.subarray(0, TUNING.warps.equalising.mostRows);
        const sorted = valuesWithin(
          Float64Array.from(judged, (row) => values[row]),
          LINE,
        ).sort();
        if (sorted.length < TUNING.warps.equalising.fewestRows) return;
        state.meter.warp(2 * sorted.length + 60 * kind.groupSizes.length);
        const shape = calibrated(
          state.warps.shapes[id],
          sorted,
          modelCdf(state, kind, reals, member),
        );
        if (shape && bendIfCheap(state, kind, reals, id, shape)) hasChanged = true;
      });
    }
    if (hasChanged) state.retally(kind);
  }
}
