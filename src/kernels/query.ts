import { LoomError } from "../common/errors.js";
import { instantiateKernels } from "./load.js";

/** An index into `QueryMemory.doubles`. */
export type Slot = number;

/** A kernel over a matrix of `rows` lines, each of `stride` scores: one for a group, padded to even. */
type MatrixKernel<Rest extends unknown[]> = (
  scores: Slot,
  rows: number,
  stride: number,
  ...rest: Rest
) => void;

/**
 * A kernel that draws for the `count` rows whose places in the columns are the integers of `rows`.
 * The column `streams` holds the state of each row's generator. `groups` are integers in list order.
 */
type DrawKernel<Rest extends unknown[]> = (
  rows: Slot,
  count: number,
  streams: Slot,
  ...rest: Rest
) => void;

/** Parameters of groups and of terms are interleaved two by two, as `setPaired` writes them. */
export interface QueryKernels {
  /** Sets every line to one vector. */
  repeatVector: MatrixKernel<[vector: Slot]>;
  addVector(line: Slot, stride: number, vector: Slot): void;
  /** Sets scores to totals − scores. */
  subtractFrom: MatrixKernel<[totals: Slot]>;
  /**
   * Adds power × log(1 + ((value − location) × sharpness)²) + peakShare × (logPeak + logSlope).
   * A row whose point is NaN is left alone. A group is (location, sharpness, power, logPeak).
   */
  addStudents: MatrixKernel<[points: Slot, logSlopes: Slot, groups: Slot, peakShare: number]>;
  /**
   * Likewise for a multivariate Student-t, marginalised over missing members. `points` has a column
   * of `step` slots for each member, and then one of log slopes. A group is its location, shape,
   * factor, precision, log constants for 1 to `size` members, degrees, and log determinant.
   * `scratch` has 4 × step + 2 × size × (size + 4) slots.
   */
  addBlock: MatrixKernel<
    [
      points: Slot,
      step: number,
      patterns: Slot,
      groups: Slot,
      peakShare: number,
      size: number,
      scratch: Slot,
    ]
  >;
  /** Notes each row's gaps in size + 2 integers. Returns 1 if `addBlock` will need the precisions. */
  findPatterns(points: Slot, rows: number, step: number, size: number, patterns: Slot): number;
  /** Works out the groups' factors and log determinants from their shapes. */
  factorBlock(groups: Slot, stride: number, size: number, scratch: Slot): void;
  /** Works out their precisions from their factors. */
  invertBlock(groups: Slot, stride: number, size: number): void;
  /**
   * Sets each line to exp(score − its greatest), and outputs two numbers for it: the log of the
   * sum of exp(score), and the sum of the new line.
   */
  exponentiate: MatrixKernel<[outputs: Slot]>;
  /** Turns what `exponentiate` left into a column for each group: its shares × its entry of `scales`. */
  spreadShares: MatrixKernel<[outputs: Slot, scales: Slot, columns: Slot, step: number]>;
  /** Outputs factors × the sum of the products of `count` columns and as many. `step` is a multiple of 8. */
  multiplyByOverlaps(
    factors: Slot,
    first: Slot,
    second: Slot,
    count: number,
    step: number,
    outputs: Slot,
  ): void;
  addProducts(totals: Slot, first: Slot, second: Slot, rows: number): void;
  /**
   * Adds the mixture density of a block's members `a` and `b`, times exp(logShare). `first` and `second`
   * each have a column of points and one of logs to add. `scratch` has two columns.
   */
  addMemberPair(
    totals: Slot,
    rows: number,
    step: number,
    first: Slot,
    second: Slot,
    a: number,
    b: number,
    groups: Slot,
    size: number,
    weights: Slot,
    count: number,
    logShare: number,
    scratch: Slot,
  ): void;
  /** Adds to `sums` those of log ratios and of −(log ratios + first + second), and then of their squares. */
  tallyRatios(ratios: Slot, rows: number, first: Slot, second: Slot, sums: Slot): void;
  /**
   * Sums weighted Student-t terms, each (location, sharpness, power, logPeak, weight, part), by part.
   * A part is (cdf, density, point, slope): this reads the point, and sets the first two to 1e-10.
   */
  sumStudents(terms: Slot, count: number, parts: Slot, partCount: number): void;
  /** Sets each part's point and slope by its own warp. The integers of `shapes` are their slots. */
  warpValue(shapes: Slot, partCount: number, value: number, parts: Slot): void;
  /** Among parts of one whole term each. Its cells are cut at centre + spread × sinh(position). */
  disagreement(
    terms: Slot,
    count: number,
    shapes: Slot,
    centre: number,
    spread: number,
    scratch: Slot,
  ): number;
  /** The size of its `scratch`. */
  disagreementSlots(count: number): number;
  /** Warps cells, except NaN, and sets or adds to their log slopes. Both columns are padded to even. */
  warpColumn(cells: Slot, rows: number, logSlopes: Slot, shape: Slot, adds: 0 | 1): void;
  /** Outputs an integer for each listed row, drawn by a cdf of `size` entries. */
  drawIndices: DrawKernel<[cdf: Slot, size: number, outputs: Slot]>;
  /** Draws a code by the cdf of the row's group, and puts that entry of `values` in the column. */
  drawLevels: DrawKernel<[groups: Slot, cdfs: Slot, size: number, values: Slot, column: Slot]>;
  /**
   * Outputs the first `size` members of a Student-t for each listed row, in a line that is 2 longer
   * than the next multiple of 4. The integers of `laws` are, by group, slots that `placeLaw` wrote.
   */
  drawStudents: DrawKernel<[groups: Slot, laws: Slot, size: number, points: Slot]>;
}

const SLOTS_PER_PAGE = 8192;
const RING_SLOTS = 2 ** 16;

/** The kernels and their memory. What is allocated lasts as long as this object. */
export class QueryMemory {
  readonly kernels = instantiateKernels<QueryKernels & { memory: WebAssembly.Memory }>("query");
  /** Both views are replaced when the memory grows, so read them again after allocating. */
  doubles = new Float64Array(0);
  integers = new Int32Array(0);
  /** The number of slots given out. Slot 0 never is. */
  used = this.kernels.memory.buffer.byteLength / 8 + 2;
  generation = 0;
  private readonly ring = { next: 0, end: 0 };
  private readonly scratches = new Map<string, { slot: Slot; size: number }>();

  /** Zeroed. */
  allocate(size: number): Slot {
    const slot = this.used;
    const end = slot + size + (size % 2);
    if (end > this.doubles.length) this.grow(end);
    this.used = end;
    return slot;
  }

  /** A region that all callers with this name share, and that moves when it has to grow. */
  scratch(name: string, size: number): Slot {
    let region = this.scratches.get(name);
    if (!region || region.size < size) {
      region = { slot: this.allocate(2 * size), size: 2 * size };
      this.scratches.set(name, region);
    }
    return region.slot;
  }

  /** A short-lived region, which is the caller's for as long as `generation` keeps the value it has now. */
  borrow(size: number): Slot {
    const { ring } = this;
    if (ring.next + size > ring.end) {
      const capacity = Math.max(RING_SLOTS, size);
      ring.next = this.scratch("ring", capacity);
      ring.end = ring.next + capacity;
      this.generation++;
    }
    const slot = ring.next;
    ring.next += size + (size % 2);
    return slot;
  }

  /** Writes `values` as the fields of an item, from field `first` on. */
  setPaired(
    items: Slot,
    fieldCount: number,
    item: number,
    values: ArrayLike<number>,
    first = 0,
  ): void {
    const start = items + (item & ~1) * fieldCount + (item & 1) + 2 * first;
    for (let i = 0; i < values.length; i++) this.doubles[start + 2 * i] = values[i];
  }

  private grow(end: Slot): void {
    const { memory } = this.kernels;
    const wanted = end + Math.min(end, 2 ** 23);
    try {
      memory.grow(Math.ceil((wanted - memory.buffer.byteLength / 8) / SLOTS_PER_PAGE));
    } catch (cause) {
      const message = "The tables for this question do not fit in memory. Choose fewer samples.";
      throw new LoomError(message, { cause });
    }
    this.doubles = new Float64Array(memory.buffer);
    this.integers = new Int32Array(memory.buffer);
  }
}
