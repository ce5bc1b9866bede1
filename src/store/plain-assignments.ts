// Assignment messages that hold a row's id and its groups and nothing else, as nearly all do.
import { FieldReader } from "./field-reader.js";
import { FieldWriter } from "./field-writer.js";
import { TAGS } from "./tags.js";

/** A group's varint; and the id, the tags and the length. */
const ROOM = { kind: 5, rest: 32 };

export class PlainAssignmentEncoder extends FieldWriter {
  /** `groupIds` go by kind, then by row. */
  constructor(private readonly groupIds: readonly Int32Array[]) {
    super(ROOM.kind * groupIds.length + ROOM.rest);
  }

  encode(row: number, rowId: number): Uint8Array {
    const { groupIds, start: end } = this;
    for (let kind = groupIds.length - 1; kind >= 0; kind--) this.varint(groupIds[kind][row] >>> 0);
    this.close(TAGS.groupids, end);
    this.varint(rowId);
    this.varint(TAGS.rowid);
    return this.finish();
  }
}

export class PlainAssignmentDecoder extends FieldReader {
  /** The last message's group in each kind. */
  readonly groups: Int32Array;

  constructor(private readonly groupCounts: readonly number[]) {
    super();
    this.groups = new Int32Array(groupCounts.length);
  }

  /** The row's id; NaN unless the message is plain and names a group of every kind. */
  decode(bytes: Uint8Array, start: number, end: number): number {
    const { groups, groupCounts } = this;
    if (bytes[start] !== TAGS.rowid) return NaN;
    this.bytes = bytes;
    this.at = start + 1;
    const rowId = this.varint();
    if (this.open(TAGS.groupids, end) !== end) return NaN;
    for (let kind = 0; kind < groups.length; kind++) {
      const group = this.varint();
      if (!(group < groupCounts[kind])) return NaN;
      groups[kind] = group;
    }
    return this.at === end ? rowId : NaN;
  }
}
