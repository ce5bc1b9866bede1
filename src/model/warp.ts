import type { Interval } from "./feature.js";

/**
 * A rising map from a real feature's support onto the whole line, in three stages:
 * 1. u = (x − origin) / unit.
 * 2. y = u − edge² / (u − low) + edge² / (high − u), which sends finite bounds to infinity.
 * 3. A monotone rational quadratic spline (Gregory and Delbourgo, 1982) through (knots, values)
 *    with the given slopes. It is straight beyond its ends, so tails stay Student-t.
 */
export interface WarpShape {
  origin: number;
  unit: number;
  /** The support in the feature's own units; infinite where there is no bound. */
  low: number;
  high: number;
  edge: number;
  knots: Float64Array;
  values: Float64Array;
  slopes: Float64Array;
}

/** The piece of the spline that holds `point`: −1 before the first, `points.length − 1` after. */
function pieceOf(points: Float64Array, point: number): number {
  let before = -1;
  let after = points.length;
  while (after - before > 1) {
    const middle = (before + after) >> 1;
    if (points[middle] <= point) before = middle;
    else after = middle;
  }
  return before;
}

function openBounds({ origin, unit, low, high, edge }: WarpShape, x: number): number {
  return (x - origin) / unit + edge * edge * (unit / (high - x) - unit / (x - low));
}

/** The distance d > 0 from a bound for which d − edge² / d = y. */
function distanceFromBound(y: number, edge: number): number {
  const root = Math.sqrt(y * y + 4 * edge * edge);
  return y > 0 ? (y + root) / 2 : (2 * edge * edge) / (root - y);
}

/** The same, with another bound at `width`. Newton's steps rise to it, as the curve is concave. */
function distanceFromNearerBound(y: number, edge: number, width: number): number {
  let distance = distanceFromBound(y - (2 * edge * edge) / width, edge);
  for (let step = distance; step > 1e-8 * distance; distance += step) {
    const near = edge / distance;
    const far = edge / (width - distance);
    step = (y - distance + edge * (near - far)) / (1 + near * near + far * far);
  }
  return distance;
}

function closeBounds({ origin, unit, low, high, edge }: WarpShape, y: number): number {
  if (low === -Infinity && high === Infinity) return origin + unit * y;
  const fromLow = y - (low - origin) / unit;
  const fromHigh = (high - origin) / unit - y;
  const width = (high - low) / unit;
  const nearer = Math.min(fromLow, fromHigh);
  const distance =
    width === Infinity
      ? distanceFromBound(nearer, edge)
      : distanceFromNearerBound(nearer, edge, width);
  return fromLow < fromHigh ? low + unit * distance : high - unit * distance;
}

/** The warped value; infinite at and beyond the bounds. */
export function warp(shape: WarpShape, x: number): number {
  if (x <= shape.low) return -Infinity;
  if (x >= shape.high) return Infinity;
  const { knots, values, slopes } = shape;
  const y = openBounds(shape, x);
  const piece = pieceOf(knots, y);
  if (piece < 0 || piece === knots.length - 1) {
    const end = Math.max(piece, 0);
    return values[end] + slopes[end] * (y - knots[end]);
  }
  const width = knots[piece + 1] - knots[piece];
  const rise = values[piece + 1] - values[piece];
  const secant = rise / width;
  const t = (y - knots[piece]) / width;
  const excessSlope = slopes[piece] + slopes[piece + 1] - 2 * secant;
  const share =
    (secant * t * t + slopes[piece] * t * (1 - t)) / (secant + excessSlope * t * (1 - t));
  return values[piece] + rise * share;
}

/** The derivative of `warp`, which is the Jacobian of a density, at an `x` within the support. */
export function warpSlope(shape: WarpShape, x: number): number {
  const { unit, low, high, edge, knots, values, slopes } = shape;
  const fromLow = (edge * unit) / (x - low);
  const fromHigh = (edge * unit) / (high - x);
  const boundsSlope = (1 + fromLow * fromLow + fromHigh * fromHigh) / unit;
  const y = openBounds(shape, x);
  const piece = pieceOf(knots, y);
  if (piece < 0 || piece === knots.length - 1) return boundsSlope * slopes[Math.max(piece, 0)];
  const width = knots[piece + 1] - knots[piece];
  const secant = (values[piece + 1] - values[piece]) / width;
  const t = (y - knots[piece]) / width;
  const rest = 1 - t;
  const damping = secant / (secant + (slopes[piece] + slopes[piece + 1] - 2 * secant) * t * rest);
  const blend = slopes[piece + 1] * t * t + 2 * secant * t * rest + slopes[piece] * rest * rest;
  return boundsSlope * damping * damping * blend;
}

/** The inverse of `warp`. */
export function unwarp(shape: WarpShape, z: number): number {
  const { knots, values, slopes } = shape;
  const piece = pieceOf(values, z);
  if (piece < 0 || piece === knots.length - 1) {
    const end = Math.max(piece, 0);
    return closeBounds(shape, knots[end] + (z - values[end]) / slopes[end]);
  }
  const width = knots[piece + 1] - knots[piece];
  const rise = values[piece + 1] - values[piece];
  const secant = rise / width;
  const share = (z - values[piece]) / rise;
  const linear = slopes[piece] - share * (slopes[piece] + slopes[piece + 1] - 2 * secant);
  const root = Math.sqrt(Math.max(0, linear * linear + 4 * (secant - linear) * secant * share));
  return closeBounds(shape, knots[piece] + (width * 2 * secant * share) / (linear + root));
}

/** The warp that only shifts and scales, apart from opening the bounds within `edge` of them. */
export function straightWarp(
  origin: number,
  unit: number,
  { low, high }: Interval = { low: -Infinity, high: Infinity },
  edge = 0,
): WarpShape {
  const [knots, values, slopes] = [0, 0, 1].map((value) => Float64Array.of(value));
  return { origin, unit, low, high, edge, knots, values, slopes };
}
