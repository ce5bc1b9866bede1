import type { WarpShape } from "../../../model/warp.js";

/** Knots beyond the data, in multiples of their range. Past the first, the warp rises as this power. */
const REACHES = [0.5, 1, 2, 4, 8, 16, 32];
const POWER = 4;

/**
 * Steepens a warp far beyond its knots, which span the data. A new or tiny group is very vague,
 * and would otherwise give draws hundreds of times the greatest value seen.
 */
export function withSteepTails(shape: WarpShape): WarpShape {
  const { knots, values, slopes } = shape;
  const last = knots.length - 1;
  const range = knots[last] - knots[0];
  const tail = (end: number, direction: number): number[][] => {
    const stretch = REACHES.map((reach) => reach / REACHES[0]);
    const run = direction * range * REACHES[0];
    return [
      stretch.map((times) => knots[end] + run * times),
      stretch.map((times) => values[end] + run * slopes[end] * times ** POWER),
      stretch.map((times) => slopes[end] * (times > 1 ? POWER * times ** (POWER - 1) : 1)),
    ];
  };
  const [below, above] = [tail(0, -1), tail(last, 1)];
  const joined = (own: Float64Array, part: number): Float64Array =>
    Float64Array.from([...below[part].reverse(), ...own, ...above[part]]);
  return {
    ...shape,
    knots: joined(knots, 0),
    values: joined(values, 1),
    slopes: joined(slopes, 2),
  };
}
