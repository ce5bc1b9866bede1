// Recorded numbers often have spikes: at zero, at a cap, at round figures. Groups can trace those, but
// then they trace nothing else, and the real ends in a kind of its own. Histogram equalisation
// flattens the spikes, and leaves the groups to what the real depends on.
import { straightWarp, unwarp, warp, type WarpShape, warpSlope } from "../../../model/warp.js";
import { TUNING } from "../../tuning.js";
import { fitHistogram } from "./histogram.js";
import { type RealProfile, valuesWithin } from "./profile.js";
import { withTails } from "./tails.js";

export interface EqualisingWarp {
  shape: WarpShape;
  /** The penalty for its bins, in nats a row. It offsets their having been fitted to the same rows. */
  penalty: number;
}

/** The share of a bin, at each end, in which its slope turns into the next one's. */
const BLEND = 1e-3;

/** A logistic of about unit variance stands in for the normal distribution. */
const SCALE = 0.58;
const toShare = (z: number): number => 1 / (1 + Math.exp(-z / SCALE));
const fromShare = (share: number): number => SCALE * Math.log(share / (1 - share));

/**
 * Follows the `smooth` warp by the map that evens out a histogram of its values. Undefined when
 * there is no clear gain. `cells` are unwarped.
 */
export function equalisingWarp(
  smooth: WarpShape,
  profile: RealProfile,
  cells: Float64Array,
): EqualisingWarp | undefined {
  const { quantiles } = profile;
  const values = valuesWithin(cells, { low: quantiles[0], high: quantiles[quantiles.length - 1] });
  const { fewestRows, binPenalty, leastGain } = TUNING.warps.equalising;
  if (values.length < fewestRows) return undefined;
  const points = new Float64Array(values.length + 2).fill(1, 1);
  for (let index = 0; index < values.length; index++)
    points[index + 1] = toShare(warp(smooth, values[index]));
  const histogram = fitHistogram(points.sort(), binPenalty);
  if (!(histogram.gain > leastGain * values.length)) return undefined;

  const spline = {
    ...straightWarp(0, 1),
    knots: smooth.knots,
    values: smooth.values,
    slopes: smooth.slopes,
  };
  const spaces = points.length - 1;
  const [knots, warped, slopes]: number[][] = [[], [], []];
  histogram.edges.slice(1).forEach((end, bin) => {
    const start = histogram.edges[bin];
    const density = (end - start) / spaces / (points[end] - points[start]);
    // The outer bins reach to infinity, and are followed until a little beyond the data.
    const [from, to] = [Math.max(start, 0.5), Math.min(end, spaces - 0.5)].map((rank) =>
      fromShare(rank / spaces),
    );
    const stretch =
      fromShare(points[Math.min(end, spaces - 1)]) - fromShare(points[Math.max(start, 1)]);
    const pieces = Math.min(
      Math.ceil(Math.max(to - from, stretch) / TUNING.warps.knotSpacing.equalised),
      24,
    );
    for (let knot = 0; knot <= pieces; knot++) {
      const z = from + (to - from) * (BLEND + ((1 - 2 * BLEND) * knot) / pieces);
      const even = toShare(z);
      const share = points[start] + (even - start / spaces) / density;
      const y = unwarp(spline, fromShare(share));
      knots.push(y);
      warped.push(z);
      slopes.push((warpSlope(spline, y) * density * share * (1 - share)) / (even * (1 - even)));
    }
  });
  // Values that repeat exactly, or lie very far out, leave nothing to tell the knots apart.
  const rises = knots.every(
    (y, index) =>
      slopes[index] > 0 && slopes[index] < Infinity && y > (knots[index - 1] ?? -Infinity),
  );
  if (!rises) return undefined;
  const shape = {
    ...smooth,
    knots: Float64Array.from(knots),
    values: Float64Array.from(warped),
    slopes: Float64Array.from(slopes),
  };
  const penalty = (binPenalty * (histogram.edges.length - 2)) / values.length;
  return { shape: withTails(shape, profile), penalty };
}
