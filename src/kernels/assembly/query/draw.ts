import { addressOf, Two } from "./two";
import { buildZiggurat, log, placeOf, Stream } from "./stream";

export function drawIndices(
  rows: i32,
  count: i32,
  streams: i32,
  cdf: i32,
  size: i32,
  outputs: i32,
): void {
  for (let i = 0; i < count; i++) {
    const stream = addressOf(streams) + inline.always(placeOf(rows, i));
    const index = inline.always(indexAt(addressOf(cdf), size, Stream.uniform(stream)));
    store<i32>(addressOf(outputs) + (i << 2), index);
  }
}

export function drawLevels(
  rows: i32,
  count: i32,
  streams: i32,
  groups: i32,
  cdfs: i32,
  size: i32,
  values: i32,
  outputs: i32,
): void {
  for (let i = 0; i < count; i++) {
    const place = inline.always(placeOf(rows, i));
    const cdf = addressOf(cdfs + size * load<i32>(addressOf(groups) + (i << 2)));
    const code = inline.always(indexAt(cdf, size, Stream.uniform(addressOf(streams) + place)));
    store<f64>(addressOf(outputs) + place, load<f64>(addressOf(values + code)));
  }
}

/** The first entry that reaches `position`, found with no branches to mispredict. */
function indexAt(cdf: usize, size: i32, position: f64): i32 {
  let index = 0;
  for (let left = size; left > 1; left -= left >> 1) {
    const half = left >> 1;
    index += half & -i32(load<f64>(cdf + addressOf(index + half - 1)) < position);
  }
  return index;
}

export function drawStudents(
  rows: i32,
  count: i32,
  streams: i32,
  groups: i32,
  laws: i32,
  size: i32,
  points: i32,
): void {
  buildZiggurat();
  const bytes = addressOf(size);
  const step = addressOf(((size + 3) & ~3) + 2);
  for (let i = 0; i < count; i++) {
    const stream = addressOf(streams) + inline.always(placeOf(rows, i));
    const law = inline.always(lawOf(laws, groups, i));
    let gamma = Stream.gamma(stream, load<f64>(law), load<f64>(law, 8));
    if (load<f64>(law, 16) > 0) {
      const shrinkage = Two.exp(Two.of(log(Stream.uniform(stream)) * load<f64>(law, 16)));
      gamma = max(gamma * f64x2.extract_lane(shrinkage, 0), 1e-300);
    }
    const point = addressOf(points) + <usize>i * step;
    store<f64>(point + step - 8, gamma);
    for (let at = point; at < point + bytes; at += 8) store<f64>(at, Stream.normal(stream));
  }
  for (let i = 0; i < count; i++) {
    const point = addressOf(points) + <usize>i * step;
    const spread = Two.of(sqrt(0.5 / load<f64>(point + step - 8)));
    inline.always(correlate(inline.always(lawOf(laws, groups, i)) + 32, size, spread, point));
  }
}

function lawOf(laws: i32, groups: i32, index: i32): usize {
  return addressOf(load<i32>(addressOf(laws) + (load<i32>(addressOf(groups) + (index << 2)) << 2)));
}

/** Turns normals into location + spread × factor × normals, four members at a time from the last. */
function correlate(panels: usize, size: i32, spread: v128, point: usize): void {
  for (let first = (size - 1) & ~3; first >= 0; first -= 4) {
    const location = panels + ((first * (first + 6)) << 2);
    const end = point + addressOf(min(first + 4, size));
    let low = Two.of(0);
    let high = Two.of(0);
    for (let at = point, column = location + 32; at < end; at += 8, column += 32) {
      const normal = Two.at(at);
      low = Two.multiplyAdd(v128.load(column), normal, low);
      high = Two.multiplyAdd(v128.load(column, 16), normal, high);
    }
    const to = point + addressOf(first);
    v128.store(to, Two.near(Two.multiplyAdd(low, spread, v128.load(location))));
    v128.store(to, Two.near(Two.multiplyAdd(high, spread, v128.load(location, 16))), 16);
  }
}
