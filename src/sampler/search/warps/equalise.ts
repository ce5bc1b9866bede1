// Recorded numbers often heap up: at zero, at a cap, at round figures. Groups can trace such heaps,
// but then they trace nothing else, and the real ends in a kind of its own. A warp that spreads the
// heaps out accounts for them alone, and leaves the groups to what the real depends on.
import { straightWarp, unwarp, warp, type WarpShape, warpSlope } from "../../../model/warp.js";
import { BIN_PENALTY, fitHistogram } from "./histogram.js";
import { type RealProfile, valuesWithin } from "./profile.js";
import { withTails } from "./tails.js";

export interface EqualisingWarp {
  shape: WarpShape;
  /** Nats a row that it gains on a smooth density, for the values alone. Broad peaks, which are the groups' to find, gain none. */
  gain: number;
  /** Nats a row by which fitting it flatters those values. */
  optimism: number;
}

export const HEAP_ROWS = 20_000;
const FEWEST_ROWS = 100;
const LEAST_GAIN = 0.03;
const BROAD_BINS = 40;
const KNOT_SPACING = 0.4;
/** The share of a bin, at each end, in which its slope turns into the next one's. */
const BLEND = 1e-3;

/** A logistic of about unit variance stands in for the normal distribution. */
const SCALE = 0.58;
const toShare = (z: number): number => 1 / (1 + Math.exp(-z / SCALE));
const fromShare = (share: number): number => SCALE * Math.log(share / (1 - share));

/** The mean log density of the values under a histogram of even bins. */
function broadFit(values: Float64Array): number {
  const least = values.reduce((a, b) => Math.min(a, b));
  const width = (values.reduce((a, b) => Math.max(a, b)) - least) / BROAD_BINS;
  const shares = new Float64Array(BROAD_BINS + 1);
  for (const x of values) shares[Math.floor((x - least) / width)] += 1 / values.length;
  return shares.reduce((sum, share) => sum + share * Math.log(share || 1), -Math.log(width));
}

/** The same if the warped values are logistic. */
function warpedFit(shape: WarpShape, values: Float64Array): number {
  const logDensity = (x: number): number => {
    const share = toShare(warp(shape, x));
    return Math.log((share * (1 - share) * warpSlope(shape, x)) / SCALE);
  };
  return values.reduce((sum, x) => sum + logDensity(x), 0) / values.length;
}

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
  if (values.length < FEWEST_ROWS) return undefined;
  const points = new Float64Array(values.length + 2).fill(1, 1);
  for (let index = 0; index < values.length; index++)
    points[index + 1] = toShare(warp(smooth, values[index]));
  const histogram = fitHistogram(points.sort());
  const gain = histogram.gain / values.length;
  if (!(gain > LEAST_GAIN)) return undefined;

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
    const pieces = Math.min(Math.ceil(Math.max(to - from, stretch) / KNOT_SPACING), 24);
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
  const optimism = (BIN_PENALTY * (histogram.edges.length - 2)) / values.length;
  const sharpness = warpedFit(shape, values) - optimism - broadFit(values);
  return { shape: withTails(shape, profile), gain: Math.min(gain, sharpness), optimism };
}
