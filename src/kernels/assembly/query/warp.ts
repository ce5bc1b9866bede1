import { addressOf, FARTHEST, Two } from "./two";
import { HIGH, HIGH_STAND_IN, KNOT_FINDER, LOW, LOW_STAND_IN, Shape } from "./shape";

/** The rows that go through the passes together. */
const RUN = 64;
const SLOPES = memory.data(8 * RUN, 16);
const PIECES = memory.data(8 * RUN, 16);

/** In short passes, because the processor overlaps more of their iterations. Leaves the SLOPES. */
function warpRun(cells: usize, bytes: usize, shape: usize): void {
  const finder = shape + KNOT_FINDER;
  for (let at: usize = 0; at < bytes; at += 16) {
    let x = v128.load(cells + at);
    x = v128.bitselect(Two.at(shape + LOW_STAND_IN), x, f64x2.le(x, Two.at(shape + LOW)));
    x = v128.bitselect(Two.at(shape + HIGH_STAND_IN), x, f64x2.ge(x, Two.at(shape + HIGH)));
    const y = Shape.open(shape, x, SLOPES + at);
    v128.store(cells + at, y);
    v128.store(PIECES + at, Shape.bucketsOf(finder, y));
  }
  for (let at: usize = 0; at < bytes; at += 8)
    store<usize>(
      PIECES + at,
      Shape.pieceOf(finder, load<i32>(PIECES + at), load<f64>(cells + at), 0),
    );
  for (let at: usize = 0; at < bytes; at += 16) {
    const a = load<usize>(PIECES + at);
    const b = load<usize>(PIECES + at, 8);
    v128.store(cells + at, Shape.bend(shape, v128.load(cells + at), a, b, SLOPES + at));
  }
}

export function warpColumn(cells: i32, rows: i32, logSlopes: i32, shape: i32, adds: bool): void {
  const kept = i32x4.splat(-i32(adds));
  for (let row = 0; row < rows; row += RUN) {
    const bytes = addressOf(min((rows - row + 1) & ~1, RUN));
    const points = addressOf(cells + row);
    warpRun(points, bytes, addressOf(shape));
    for (let at: usize = 0, to = addressOf(logSlopes + row); at < bytes; at += 16, to += 16) {
      const point = v128.load(points + at);
      const logSlope = v128.and(Two.log(v128.load(SLOPES + at)), f64x2.eq(point, point));
      v128.store(to, f64x2.add(v128.and(v128.load(to), kept), logSlope));
    }
  }
}

/** The warped value and the slope. A value beyond the bounds lies farthest out, with a slope of 0. */
function warpAnywhere(shape: usize, value: f64): v128 {
  if (value <= load<f64>(shape, LOW)) return f64x2(-FARTHEST, 0);
  if (value >= load<f64>(shape, HIGH)) return f64x2(FARTHEST, 0);
  const y = Shape.open(shape, Two.of(value), SLOPES);
  const bucket = i32x4.extract_lane(Shape.bucketsOf(shape + KNOT_FINDER, y), 0);
  const piece = Shape.pieceOf(shape + KNOT_FINDER, bucket, f64x2.extract_lane(y, 0), 0);
  const points = Shape.bend(shape, y, piece, piece, SLOPES);
  return v128.load64_lane(SLOPES, points, 1);
}

export function warpValue(shapes: i32, partCount: i32, value: f64, parts: i32): void {
  for (let part = 0; part < partCount; part++) {
    const shape = addressOf(load<i32>(addressOf(shapes) + 4 * part));
    v128.store(addressOf(parts + 4 * part), inline.always(warpAnywhere(shape, value)), 16);
  }
}
