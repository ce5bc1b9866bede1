import type { SamplerHeap } from "../../kernels/sampler.js";
import type { Grouping, Moments } from "../../model/features/feature-model.js";
import { float64s, uint32s } from "../../model/pool.js";

/** Room for the rows and the groups of this many groupings, so that a sweep of columns copies each in once. */
const LISTS = 128;
const MOST_LIST_BYTES = 2 ** 26;

/** Runs the kernels that tally statistics. A grouping must not change while it is in use. */
export class Tallier {
  private readonly start: number;
  private readonly end: number;
  private next: number;
  private readonly staged = new Map<Grouping | Int32Array, number>();

  constructor(
    private readonly heap: SamplerHeap,
    rowCount: number,
  ) {
    const bytes = Math.max(8 * rowCount, Math.min(4 * rowCount * LISTS, MOST_LIST_BYTES));
    this.next = this.start = heap.allocate(bytes);
    this.end = this.start + bytes;
  }

  /** With a parent, for each of its levels in turn. */
  countLevels(
    codes: number,
    levelCount: number,
    grouping: Grouping,
    parent?: { codes: number; levelCount: number },
  ): Uint32Array {
    const { heap } = this;
    const { groupCount } = grouping;
    const [rows, groups] = this.stage(grouping);
    const length = (levelCount * (parent?.levelCount ?? 1) + 1) * groupCount;
    const counts = this.borrow(4 * length);
    const rowCount = grouping.rows.length;
    if (parent)
      heap.kernels.countPairs(
        codes,
        parent.codes,
        levelCount,
        rows,
        groups,
        rowCount,
        groupCount,
        counts,
      );
    else heap.kernels.countLevels(codes, rows, groups, rowCount, groupCount, counts);
    const { u32 } = heap;
    const copy = uint32s(length - groupCount);
    const start = counts / 4 + groupCount;
    if (copy.length > 64) copy.set(u32.subarray(start, start + copy.length));
    else for (let index = 0; index < copy.length; index++) copy[index] = u32[start + index];
    return copy;
  }

  /** `members` holds the addresses of each member's values and latent values, in turn. */
  sumMoments(members: number[], grouping: Grouping): Moments {
    const { heap } = this;
    const { groupCount } = grouping;
    const size = members.length / 2;
    const stride = 1 + 2 * size + (size * (size + 1)) / 2;
    const [rows, groups] = this.stage(grouping);
    const list = this.borrow(8 * (size + stride * groupCount));
    heap.i32.set(members, list / 4);
    heap.kernels.sumMoments(list, size, rows, groups, grouping.rows.length, list + 8 * size);

    const { f64 } = heap;
    const counts = float64s(groupCount);
    const means = float64s(groupCount * size);
    const scatters = float64s(groupCount * size * size);
    for (let group = 0, own = list / 8 + size; group < groupCount; group++, own += stride) {
      const count = (counts[group] = f64[own]);
      if (count === 0) continue;
      const [at, sums] = [group * size, own + 1 + size];
      for (let i = 0, product = sums + size; i < size; i++) {
        const shift = f64[sums + i] / count;
        means[at + i] = f64[own + 1 + i] + shift;
        for (let j = 0; j <= i; j++) {
          const scatter = f64[product++] - shift * f64[sums + j];
          scatters[(at + i) * size + j] = scatters[(at + j) * size + i] =
            i === j ? Math.max(scatter, 0) : scatter;
        }
      }
    }
    return { counts, means, scatters };
  }

  /** Zeroed memory that is free again at the next allocation. */
  private borrow(bytes: number): number {
    const address = this.heap.allocate(bytes);
    this.heap.top = address;
    this.heap.i32.fill(0, address / 4, (address + bytes) / 4);
    return address;
  }

  private stage(grouping: Grouping): [rows: number, groups: number] {
    const { staged } = this;
    const { rows, groupIds } = grouping;
    const { i32 } = this.heap;
    let groups = staged.get(grouping);
    if (groups === undefined) {
      if (this.next + 8 * rows.length > this.end || staged.size > 2 * LISTS) {
        staged.clear();
        this.next = this.start;
      }
      if (!staged.has(rows)) {
        staged.set(rows, this.next);
        i32.set(rows, this.next / 4);
        this.next += 4 * rows.length;
      }
      staged.set(grouping, (groups = this.next));
      for (let index = 0, at = groups / 4; index < rows.length; index++)
        i32[at + index] = groupIds[rows[index]];
      this.next += 4 * rows.length;
    }
    return [staged.get(rows) as number, groups];
  }
}
