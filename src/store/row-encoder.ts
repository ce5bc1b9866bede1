import type { FeatureRow, StoredRow } from "../model/feature-table.js";
import { Sparsity, TAGS } from "./messages.js";
import type { ValueCodec } from "./values.js";

/** Below this share of observed cells, listing them is shorter than a mask. */
const SPARSE_SHARE = 0.25;
const MAX_UINT32 = 2 ** 32 - 1;
/** A cell in `pos` and in `neg`, each time with its id, a varint and a double; and all the rest. */
const ROOM = { cell: 36, rest: 256 };

/**
 * Writes Row messages straight from their numbers, to the bytes that protobufjs would give. Each is
 * laid out from its end, so that a part's length is known when it is needed. With protobufjs,
 * `transform` of 200,000 × 20 cells takes 9.3 CPU seconds in place of 8.1.
 */
export class RowEncoder {
  private readonly bytes: Uint8Array;
  private start: number;
  private readonly view: DataView;
  /** The ascending ids of the cells in hand. */
  private readonly ids: Int32Array;
  private readonly blank: FeatureRow;

  constructor(private readonly codec: ValueCodec) {
    this.start = ROOM.cell * codec.features.length + ROOM.rest;
    this.bytes = new Uint8Array(this.start);
    this.blank = codec.blankRow();
    this.ids = new Int32Array(this.blank.length);
    this.view = new DataView(this.bytes.buffer);
  }

  /** The row as it is, under a dense mask. The next message overwrites this one. */
  plain(row: StoredRow): Uint8Array {
    return this.encode(row, undefined, Sparsity.DENSE);
  }

  /** How the row differs from the first tare, under the shortest masks. */
  sparse(row: StoredRow): Uint8Array {
    return this.encode(row, this.codec.tares[0]);
  }

  private encode({ id, values, weight }: StoredRow, tare?: FeatureRow, mask?: number): Uint8Array {
    if (weight !== undefined) {
      this.view.setFloat64((this.start -= 8), weight, true);
      this.varint(TAGS.weight);
    }
    const end = this.start;
    if (tare) {
      this.varint(0);
      this.close(TAGS.tares, end);
    }
    this.value(TAGS.neg, tare ?? values, tare ? this.select(tare, values) : 0);
    this.value(TAGS.pos, values, this.select(values, tare ?? this.blank), mask);
    this.close(TAGS.diff, end);
    this.varint(id);
    this.varint(TAGS.id);
    const message = this.bytes.subarray(this.start);
    this.start = this.bytes.length;
    return message;
  }

  /** Takes in hand the observed cells of `row` that `other` lacks, and counts them. */
  private select(row: FeatureRow, other: FeatureRow): number {
    const { ids } = this;
    let count = 0;
    for (let id = 0; id < row.length; id++) {
      const cell = row[id];
      if (cell === cell && cell !== other[id]) ids[count++] = id;
    }
    return count;
  }

  private value(tag: number, row: FeatureRow, count: number, mask?: number): void {
    const end = this.start;
    if (count > 0) this.cells(row, count);
    this.observed(count, mask ?? this.shortestMask(count));
    this.close(tag, end);
  }

  private cells(row: FeatureRow, count: number): void {
    const { ids, bytes, view } = this;
    const { firstCount, firstReal } = this.codec;
    let reals = count;
    let areFloats = true;
    for (; reals > 0 && ids[reals - 1] >= firstReal; reals--) {
      areFloats &&= Math.fround(row[ids[reals - 1]]) === row[ids[reals - 1]];
    }
    let counts = reals;
    let areSmall = true;
    for (; counts > 0 && ids[counts - 1] >= firstCount; counts--) {
      areSmall &&= row[ids[counts - 1]] <= MAX_UINT32;
    }
    if (!areFloats) this.doubles(TAGS.exactReals, row, reals, count);
    if (!areSmall) this.doubles(TAGS.exactCounts, row, counts, reals);

    let end = this.start;
    for (let i = count - 1; i >= reals; i--) view.setFloat32((this.start -= 4), row[ids[i]], true);
    this.close(TAGS.reals, end);
    end = this.start;
    for (let i = reals - 1; i >= counts; i--) this.varint(Math.min(row[ids[i]], MAX_UINT32));
    this.close(TAGS.counts, end);
    end = this.start;
    const first = (this.start -= counts);
    for (let i = 0; i < counts; i++) bytes[first + i] = row[ids[i]];
    this.close(TAGS.booleans, end);
  }

  private doubles(tag: number, row: FeatureRow, from: number, to: number): void {
    const { ids, view, start: end } = this;
    for (let i = to - 1; i >= from; i--) view.setFloat64((this.start -= 8), row[ids[i]], true);
    this.close(tag, end);
  }

  private shortestMask(count: number): number {
    if (count === 0) return Sparsity.NONE;
    if (count === this.ids.length) return Sparsity.ALL;
    return count < SPARSE_SHARE * this.ids.length ? Sparsity.SPARSE : Sparsity.DENSE;
  }

  private observed(count: number, sparsity: number): void {
    const { ids, bytes, start: end } = this;
    if (sparsity === Sparsity.DENSE) {
      const first = (this.start -= ids.length);
      bytes.fill(count === ids.length ? 1 : 0, first, end);
      if (count < ids.length) for (let i = 0; i < count; i++) bytes[first + ids[i]] = 1;
      this.close(TAGS.dense, end);
    } else if (sparsity === Sparsity.SPARSE) {
      for (let i = count - 1; i >= 0; i--) this.varint(ids[i]);
      this.close(TAGS.sparse, end);
    }
    bytes[--this.start] = sparsity;
    bytes[--this.start] = TAGS.sparsity;
    this.close(TAGS.observed, end);
  }

  /** Makes a field of what has been written before `end`. An empty list is left out. */
  private close(tag: number, end: number): void {
    if (end === this.start) return;
    this.varint(end - this.start);
    this.varint(tag);
  }

  private varint(value: number): void {
    if (value < 128) this.bytes[--this.start] = value;
    else this.longVarint(value);
  }

  private longVarint(value: number): void {
    for (let limit = 1; value >= limit; limit *= 128) this.start--;
    let at = this.start;
    for (; value >= 128; value = Math.floor(value / 128)) this.bytes[at++] = (value & 127) | 128;
    this.bytes[at] = value;
  }
}
