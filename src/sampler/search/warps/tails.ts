// A warp is fitted to the bulk of a real's values. These are its knots beyond the bulk.
import { straightWarp, warp, type WarpShape } from "../../../model/warp.js";
import { outlyingReach, type RealProfile } from "./profile.js";

type Knot = [position: number, value: number, slope: number];

/**
 * A tail is straight for as long as it takes to rise by 1, within these multiples of the data's
 * range. So it is longest after a logarithm, where a value of several times the greatest is usual.
 */
const LINEAR_RUN = { least: 0.5, most: 3 };
/** Knots beyond the data, in multiples of that run. Past the first, the warp rises as this power. */
const STRETCH = [1, 2, 4, 8, 16, 32, 64];
const POWER = 4;
/** What the warp rises by across the gap before outlying values, and then across those. */
const OUTLYING_RISE = { gap: 4, values: 3 };
const FEWEST_TO_SPACE = 4;
/** No knot lies farther out than this many units, which leaves room for a tail within a double. */
const FARTHEST_KNOT = 1e290;

/**
 * z = value + run × slope × t⁴, at t runs beyond the knot. A new or tiny group is very vague, and
 * under a straight tail would give draws hundreds of times the greatest value seen.
 */
function steepTail([position, value, slope]: Knot, run: number): Knot[] {
  return STRETCH.map((times) => [
    position + run * times,
    value + run * slope * times ** POWER,
    slope * (times > 1 ? POWER * times ** (POWER - 1) : 1),
  ]);
}

/**
 * Closes the gap before outlying values, and spaces them evenly by rank just beyond the bulk. There
 * they take a group of their own, which strains no prior. `positions` run outwards.
 */
function outlyingTail(end: Knot, run: number, positions: number[]): Knot[] {
  const direction = Math.sign(run);
  const [near, far] = [positions[0], positions[positions.length - 1]];
  const gap = Math.abs(near - end[0]);
  const [straight] = steepTail(end, direction * Math.min(Math.abs(run), gap / 4));
  // A few values have no spacing to go by, and a narrow stretch would make them look probable.
  const areFew = positions.length < FEWEST_TO_SPACE;
  const spacing = areFew ? Infinity : Math.abs(far - near) / positions.length || Infinity;
  const margin = Math.max(Math.min(spacing, gap / 4), 1e-14 * gap);
  const points = [
    near - direction * margin,
    ...new Set(areFew ? [] : positions),
    far + direction * Math.max(margin, 1e-14 * Math.abs(far)),
  ];
  const rise = (direction * OUTLYING_RISE.values) / (points.length - 1);
  const secant = (piece: number): number => rise / (points[piece + 1] - points[piece]) || 0;
  const knots = points.map((position, rank): Knot => [
    position,
    straight[1] + direction * OUTLYING_RISE.gap + rank * rise,
    Math.max(secant(rank - 1), secant(rank)),
  ]);
  return [straight, ...knots];
}

/** `unit`, or a larger one in which the farthest value does not overflow. */
export function safeUnitOf(unit: number, profile: RealProfile): number {
  return Math.max(unit, outlyingReach(profile) / FARTHEST_KNOT);
}

function inSafeUnit(shape: WarpShape, profile: RealProfile): WarpShape {
  const unit = safeUnitOf(shape.unit, profile);
  const factor = shape.unit / unit;
  return {
    ...shape,
    unit,
    edge: shape.edge * factor,
    knots: shape.knots.map((position) => position * factor),
    slopes: shape.slopes.map((slope) => slope / factor),
  };
}

/** Extends a warp whose knots span the bulk. */
export function withTails(bulkShape: WarpShape, profile: RealProfile): WarpShape {
  const shape = inSafeUnit(bulkShape, profile);
  const unbounded = straightWarp(shape.origin, shape.unit, shape, shape.edge);
  const own = Array.from(shape.knots, (y, k): Knot => [y, shape.values[k], shape.slopes[k]]);
  const [first, last] = [own[0], own[own.length - 1]];
  const range = last[0] - first[0];
  const tail = (end: Knot, direction: number, outlying: Float64Array): Knot[] => {
    const ranges = Math.min(Math.max(1 / (end[2] * range), LINEAR_RUN.least), LINEAR_RUN.most);
    const run = direction * range * ranges;
    const positions = Array.from(outlying, (x) => warp(unbounded, x));
    return positions.length > 0 ? outlyingTail(end, run, positions) : steepTail(end, run);
  };
  const { below, above } = profile.outlying;
  const all = [...tail(first, -1, below.toReversed()).reverse(), ...own, ...tail(last, 1, above)];
  const [knots, values, slopes] = [0, 1, 2].map((part) =>
    Float64Array.from(all, (knot) => knot[part]),
  );
  return { ...shape, knots, values, slopes };
}

/** Standardises the bulk and leaves it straight. Only outlying values are brought in. */
export function linearWarp(profile: RealProfile, edge: number): WarpShape {
  const { origin, unit, support, quantiles } = profile;
  const line = straightWarp(origin, unit, support, edge);
  if (outlyingReach(profile) === 0) return line;
  const ends = Float64Array.of(quantiles[0], quantiles[quantiles.length - 1]).map((x) =>
    warp(line, x),
  );
  return withTails({ ...line, knots: ends, values: ends, slopes: Float64Array.of(1, 1) }, profile);
}
