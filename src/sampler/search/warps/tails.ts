import type { WarpShape } from "../../../model/warp.js";

/**
 * A tail is straight for as long as it takes to rise by 1, within these multiples of the data's
 * range. So it is longest after a logarithm, where a value of several times the greatest is usual.
 */
const STRAIGHT = { least: 0.5, most: 3 };
/** Knots beyond the data, in multiples of that run. Past the first, the warp rises as this power. */
const STRETCH = [1, 2, 4, 8, 16, 32, 64];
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
    const ranges = Math.min(Math.max(1 / (slopes[end] * range), STRAIGHT.least), STRAIGHT.most);
    const run = direction * range * ranges;
    return [
      STRETCH.map((times) => knots[end] + run * times),
      STRETCH.map((times) => values[end] + run * slopes[end] * times ** POWER),
      STRETCH.map((times) => slopes[end] * (times > 1 ? POWER * times ** (POWER - 1) : 1)),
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
