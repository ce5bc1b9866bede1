import { Two } from "./two";

/** Stores a whitened offset, and adds its weighted square to its row's distance. */
function settle(offset: v128, weight: v128, into: usize, distance: usize): void {
  v128.store(into, offset);
  v128.store(distance, Two.multiplyAdd(f64x2.mul(offset, offset), weight, v128.load(distance)));
}

/**
 * The squared Mahalanobis distances of four whole rows, whose members lie `step` bytes apart. Two
 * members of all four are solved at once, so that each load serves several products. That saves
 * about a quarter of `logp` on a table of correlated reals.
 */
export function measureFour(
  points: usize,
  step: usize,
  location: usize,
  factor: usize,
  size: i32,
  work: usize,
  distances: usize,
): void {
  const lineBytes = (<usize>size) << 4;
  for (let row: usize = 0; row < 4; row++) {
    v128.store(distances + 16 * row, Two.of(0));
    if ((size & 1) == 0) continue;
    const offset = f64x2.sub(Two.at(points + 8 * row), v128.load(location));
    inline.always(settle(offset, v128.load(factor), work + 16 * row, distances + 16 * row));
  }
  for (let i = size & 1; i < size; i += 2) {
    const first = points + step * i;
    const second = first + step;
    let a0 = f64x2.sub(Two.at(first), Two.entry(location, i));
    let a1 = f64x2.sub(Two.at(first + 8), Two.entry(location, i));
    let a2 = f64x2.sub(Two.at(first + 16), Two.entry(location, i));
    let a3 = f64x2.sub(Two.at(first + 24), Two.entry(location, i));
    let b0 = f64x2.sub(Two.at(second), Two.entry(location, i + 1));
    let b1 = f64x2.sub(Two.at(second + 8), Two.entry(location, i + 1));
    let b2 = f64x2.sub(Two.at(second + 16), Two.entry(location, i + 1));
    let b3 = f64x2.sub(Two.at(second + 24), Two.entry(location, i + 1));
    let line = factor + lineBytes * i;
    const end = work + ((<usize>i) << 6);
    for (let solved = work; solved < end; solved += 64, line += 16) {
      const upper = v128.load(line);
      const lower = v128.load(line + lineBytes);
      let y = v128.load(solved);
      a0 = Two.less(a0, upper, y);
      b0 = Two.less(b0, lower, y);
      y = v128.load(solved, 16);
      a1 = Two.less(a1, upper, y);
      b1 = Two.less(b1, lower, y);
      y = v128.load(solved, 32);
      a2 = Two.less(a2, upper, y);
      b2 = Two.less(b2, lower, y);
      y = v128.load(solved, 48);
      a3 = Two.less(a3, upper, y);
      b3 = Two.less(b3, lower, y);
    }
    const weight = v128.load(line);
    inline.always(settle(a0, weight, end, distances));
    inline.always(settle(a1, weight, end + 16, distances + 16));
    inline.always(settle(a2, weight, end + 32, distances + 32));
    inline.always(settle(a3, weight, end + 48, distances + 48));
    const link = v128.load(line + lineBytes);
    const next = v128.load(line + lineBytes, 16);
    inline.always(settle(Two.less(b0, link, a0), next, end + 64, distances));
    inline.always(settle(Two.less(b1, link, a1), next, end + 80, distances + 16));
    inline.always(settle(Two.less(b2, link, a2), next, end + 96, distances + 32));
    inline.always(settle(Two.less(b3, link, a3), next, end + 112, distances + 48));
  }
}
