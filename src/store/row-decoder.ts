import type { FeatureRow, StoredRow } from "../model/feature-table.js";
import { Sparsity, TAGS } from "./messages.js";
import type { ValueCodec } from "./values.js";
import { decodeMessage } from "./wire.js";

/**
 * Reads Row messages. A sound row in the layout of RowEncoder goes straight into its numbers. Any
 * other is left to protobufjs and the codec, which know every layout and can say what is wrong.
 * With protobufjs alone, `novelty` on 200,000 × 20 cells takes 3.3 CPU seconds in place of 2.7.
 */
export class RowDecoder {
  private bytes: Uint8Array = Buffer.alloc(0);
  private at = 0;
  private readonly values: FeatureRow;
  private readonly allIds: Int32Array;
  private readonly someIds: Int32Array;
  /** The ascending ids of the last mask, and how many they are. */
  private ids: Int32Array;
  private count = 0;
  private view: DataView = new DataView(new ArrayBuffer(0));

  constructor(private readonly codec: ValueCodec) {
    this.values = codec.blankRow();
    this.ids = this.allIds = Int32Array.from(this.values.keys());
    this.someIds = new Int32Array(this.values.length);
  }

  /** The row's `values` are overwritten by the next. */
  read(message: Uint8Array): StoredRow {
    if (message.buffer !== this.view.buffer) this.view = new DataView(message.buffer);
    this.bytes = message;
    this.at = 0;
    return this.usualRow(message.length) ?? this.anyRow(message);
  }

  private anyRow(message: Uint8Array): StoredRow {
    const { id, diff, weight } = decodeMessage("Row", message);
    return { id, values: this.codec.readDiff(diff, this.values), weight };
  }

  private usualRow(end: number): StoredRow | undefined {
    const { values, bytes } = this;
    if (bytes[this.at++] !== TAGS.id) return undefined;
    const id = this.varint();
    const diffEnd = this.open(TAGS.diff, end);
    const posEnd = this.open(TAGS.pos, diffEnd);
    const pos = this.at;
    this.at = posEnd;
    const negEnd = this.open(TAGS.neg, diffEnd);
    if (Number.isNaN(id) || !this.mask(negEnd)) return undefined;
    if (negEnd === diffEnd) {
      if (this.at !== negEnd) return undefined;
      values.fill(NaN);
    } else {
      const tare = this.codec.tares[0];
      this.at = negEnd;
      const namesFirstTare = this.open(TAGS.tares, diffEnd) === diffEnd && this.varint() === 0;
      if (!tare || !namesFirstTare || this.at !== diffEnd) return undefined;
      values.set(tare);
      for (let i = 0; i < this.count; i++) values[this.ids[i]] = NaN;
    }
    this.at = pos;
    if (!this.mask(posEnd) || !this.cells(posEnd)) return undefined;
    if (diffEnd === end) return { id, values, weight: undefined };
    this.at = diffEnd;
    if (this.varint() !== TAGS.weight || this.at + 8 !== end) return undefined;
    return { id, values, weight: this.view.getFloat64(bytes.byteOffset + this.at, true) };
  }

  private mask(limit: number): boolean {
    const { bytes, someIds } = this;
    const end = this.open(TAGS.observed, limit);
    if (this.at + 2 > end || bytes[this.at] !== TAGS.sparsity) return false;
    const sparsity = bytes[this.at + 1];
    this.at += 2;
    let count = 0;
    if (sparsity === Sparsity.DENSE) {
      if (this.open(TAGS.dense, end) !== this.at + someIds.length) return false;
      const { at } = this;
      for (let id = 0; id < someIds.length; id++) {
        if (bytes[at + id] === 1) someIds[count++] = id;
        else if (bytes[at + id] !== 0) return false;
      }
      this.at += someIds.length;
    } else if (sparsity === Sparsity.SPARSE) {
      for (let stop = this.open(TAGS.sparse, end), last = -1; this.at < stop;) {
        const id = this.varint();
        if (!(id > last && id < someIds.length)) return false;
        someIds[count++] = last = id;
      }
    } else if (sparsity !== Sparsity.NONE && sparsity !== Sparsity.ALL) return false;
    this.ids = sparsity === Sparsity.ALL ? this.allIds : someIds;
    this.count = sparsity === Sparsity.ALL ? someIds.length : count;
    return this.at === end;
  }

  private cells(end: number): boolean {
    const { bytes, view, values, ids, count } = this;
    const { firstCount, firstReal, codeLimits } = this.codec;
    let next = 0;
    let stop = this.open(TAGS.booleans, end);
    for (let at = this.at; at < stop; at++) {
      if (next === count || ids[next] >= firstCount || bytes[at] > 1) return false;
      values[ids[next++]] = bytes[at];
    }
    this.at = stop;
    for (stop = this.open(TAGS.counts, end); this.at < stop && next < count;) {
      const id = ids[next++];
      const code = this.varint();
      if (!(id >= firstCount && id < firstReal && code < codeLimits[id] && code < 2 ** 32))
        return false;
      values[id] = code;
    }
    if (this.at !== stop || (next < count && ids[next] < firstReal)) return false;
    const floatsEnd = this.open(TAGS.reals, end);
    if (floatsEnd - this.at !== 4 * (count - next)) return false;
    const isExact = floatsEnd < end;
    if (isExact) {
      this.at = floatsEnd;
      if (this.open(TAGS.exactReals, end) !== end || end - this.at !== 8 * (count - next))
        return false;
    }
    for (let at = bytes.byteOffset + this.at; next < count; at += isExact ? 8 : 4) {
      const real = isExact ? view.getFloat64(at, true) : view.getFloat32(at, true);
      if (real - real !== 0) return false;
      values[ids[next++]] = real;
    }
    return true;
  }

  /** Enters the next field if it has this tag, and gives its end. One that is absent is empty. */
  private open(tag: number, limit: number): number {
    const { at } = this;
    if (at < limit && this.varint() === tag) {
      const end = this.varint() + this.at;
      if (end <= limit) return end;
    }
    return (this.at = at);
  }

  private varint(): number {
    const byte = this.bytes[this.at++];
    return byte < 128 ? byte : this.longVarint(byte & 127);
  }

  /** NaN beyond 56 bits or beyond the bytes. */
  private longVarint(value: number): number {
    for (let unit = 128; unit < 2 ** 56 && this.at < this.bytes.length; unit *= 128) {
      const byte = this.bytes[this.at++];
      value += (byte & 127) * unit;
      if (byte < 128) return value;
    }
    return NaN;
  }
}
