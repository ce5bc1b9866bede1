// Sufficient statistics from scratch. `rows` and `groups` are lists of the same length.
import { readMembers, values } from "./block-row";

/** Counts into zeroed `counts`, at [(code + 1) × groupCount + group]. */
export function countLevels(
  codes: usize,
  rows: usize,
  groups: usize,
  count: i32,
  groupCount: i32,
  counts: usize,
): void {
  const first = counts + (groupCount << 2);
  for (let at = 0, end = count << 2; at < end; at += 4) {
    const code = load<i32>(codes + (load<i32>(rows + at) << 2));
    const cell = first + ((code * groupCount + load<i32>(groups + at)) << 2);
    store<i32>(cell, load<i32>(cell) + 1);
  }
}

/** The same for the pair parent's code × span + code, which is −1 where either is. */
export function countPairs(
  codes: usize,
  parents: usize,
  span: i32,
  rows: usize,
  groups: usize,
  count: i32,
  groupCount: i32,
  counts: usize,
): void {
  const first = counts + (groupCount << 2);
  for (let at = 0, end = count << 2; at < end; at += 4) {
    const row = load<i32>(rows + at) << 2;
    const code = load<i32>(codes + row);
    const given = load<i32>(parents + row);
    const pair = (given * span + code) | ((given | code) >> 31);
    const cell = first + ((pair * groupCount + load<i32>(groups + at)) << 2);
    store<i32>(cell, load<i32>(cell) + 1);
  }
}

/** `sumMoments` for a real alone, which has no latent values. */
function sumAlone(cells: usize, rows: usize, groups: usize, count: i32, sums: usize): void {
  for (let at = 0, end = count << 2; at < end; at += 4) {
    const x = load<f64>(cells + (load<i32>(rows + at) << 3));
    if (isNaN(x)) continue;
    const own = sums + (load<i32>(groups + at) << 5);
    const seen = load<f64>(own);
    store<f64>(own, seen + 1);
    if (seen == 0) store<f64>(own, x, 8);
    const offset = x - load<f64>(own, 8);
    store<f64>(own, load<f64>(own, 16) + offset, 16);
    store<f64>(own, load<f64>(own, 24) + offset * offset, 24);
  }
}

/**
 * Adds into zeroed `sums`, for each group: the count, the first row, the sums of the offsets from
 * that row, and the lower triangle of the sums of their products. Offsets from a row of the group
 * keep a tight group far from 0 accurate. Rows that lack a latent value are passed over.
 */
export function sumMoments(
  members: usize,
  size: i32,
  rows: usize,
  groups: usize,
  count: i32,
  sums: usize,
): void {
  if (size == 1) {
    sumAlone(load<usize>(members), rows, groups, count, sums);
    return;
  }
  const bytes = size << 3;
  const groupBytes = 8 + 2 * bytes + size * (size + 1) * 4;
  for (let at = 0, end = count << 2; at < end; at += 4) {
    if (!readMembers(members, size, load<i32>(rows + at))) continue;
    const own = sums + load<i32>(groups + at) * groupBytes;
    const seen = load<f64>(own);
    store<f64>(own, seen + 1);
    if (seen == 0) memory.copy(own + 8, values, bytes);
    let product = own + 8 + 2 * bytes;
    for (let i = 0; i < bytes; i += 8) {
      const offset = load<f64>(values + i) - load<f64>(own + i, 8);
      store<f64>(values + i, offset);
      store<f64>(own + bytes + i, load<f64>(own + bytes + i, 8) + offset, 8);
      let j = 0;
      // The last entries were written too recently to be read quickly as pairs.
      for (const both = f64x2.splat(offset); j + 48 < i; j += 16, product += 16) {
        v128.store(product, f64x2.add(v128.load(product), f64x2.mul(both, v128.load(values + j))));
      }
      for (; j <= i; j += 8, product += 8)
        store<f64>(product, load<f64>(product) + offset * load<f64>(values + j));
    }
  }
}
