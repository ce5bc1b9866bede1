import { expect, test } from "vitest";
import { QueryMemory } from "../../src/kernels/query.js";
import { Axis } from "../../src/model/features/real/axis.js";
import { Random } from "../../src/model/random.js";
import { straightWarp, type WarpShape } from "../../src/model/warp.js";

const random = new Random(5);
const COUNT = 301;

/** Pieces whose widths and rises differ ten thousandfold, as those of heaped values do. */
function unevenShape(knotCount: number, low: number, high: number): WarpShape {
  const rising = (): Float64Array => {
    let total = -4.5;
    return Float64Array.from(
      { length: knotCount },
      () => (total += 0.3 * 1e-4 ** random.uniform()),
    );
  };
  const [knots, values] = [rising(), rising()];
  const slopes = knots.map(() => Math.exp(random.normal()));
  return { ...straightWarp(3, 2, { low, high }, 0.05), knots, values, slopes };
}

const SHAPES = [1, 2, 5, 200].flatMap((knots) =>
  [-Infinity, -3].flatMap((low) => [Infinity, 14].map((high) => [knots, low, high])),
);

test.each(SHAPES)(
  "a warp of %i knots from %f to %f matches the plain formulas",
  (knots, low, high) => {
    const memory = new QueryMemory();
    const axis = new Axis(unevenShape(knots, low, high));
    const { values: joints } = axis.shape;
    const points = Array.from({ length: COUNT }, (_, i) =>
      i % 3
        ? joints[random.below(knots)] + 1e-5 ** random.uniform() * random.normal()
        : 5 * random.normal(),
    );
    const shape = axis.placeIn(memory);
    const [cells, logSlopes] = [memory.allocate(COUNT + 1), memory.allocate(COUNT + 1)];
    const { doubles, kernels } = memory;
    doubles.set(
      points.map((point) => axis.fromLine(point)),
      cells,
    );
    doubles.set([NaN, Math.max(low, -1e300), Math.min(high, 1e300)], cells);
    const values = doubles.slice(cells, cells + COUNT);
    kernels.warpColumn(cells, COUNT, logSlopes, shape, 0);
    expect([doubles[cells], doubles[logSlopes]]).toEqual([NaN, 0]);
    for (let i = 1; i < COUNT; i++) {
      expect(doubles[cells + i]).toBeCloseTo(axis.toLine(values[i]), 7);
      expect(doubles[logSlopes + i]).toBeCloseTo(axis.logSlope(values[i]), 6);
    }
  },
);
