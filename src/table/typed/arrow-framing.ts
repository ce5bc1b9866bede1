// The few places of Arrow's IPC format (File.fbs, Schema.fbs) that Flechette gives no way to reach.

/** A table of a FlatBuffer, whose fields are numbered as the format's definition lists them. */
export class FlatTable {
  readonly view: DataView;
  private readonly start: number;

  /** `pointer` is where the offset to the table is kept. */
  constructor(
    private readonly bytes: Uint8Array,
    pointer: number,
  ) {
    this.view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
    this.start = this.follow(pointer);
  }

  private follow(pointer: number): number {
    return pointer + this.view.getUint32(pointer, true);
  }

  /** Where a field is kept, or 0 if it is absent. */
  position(field: number): number {
    const { view, start } = this;
    const layout = start - view.getInt32(start, true);
    const entry = 4 + 2 * field;
    const offset = entry < view.getUint16(layout, true) ? view.getUint16(layout + entry, true) : 0;
    return offset && start + offset;
  }

  table(field: number): FlatTable {
    return new FlatTable(this.bytes, this.position(field));
  }

  /** Where each item of a list is kept. */
  items(field: number, itemBytes: number): number[] {
    if (this.position(field) === 0) return [];
    const list = this.follow(this.position(field));
    const length = this.view.getUint32(list, true);
    if (length * itemBytes > this.bytes.length) throw new Error("its headers make no sense");
    return Array.from({ length }, (_, item) => list + 4 + item * itemBytes);
  }

  tables(field: number): FlatTable[] {
    return this.items(field, 4).map((pointer) => new FlatTable(this.bytes, pointer));
  }
}

/** The fields of a footer. A block is a message's offset, metadata length and body length, 8 bytes each. */
export const FOOTER = { schema: 1, dictionaries: 2, records: 3, blockBytes: 24 };

/** A file ends with its footer, the footer's length, and "ARROW1". */
export function footerStart(file: Uint8Array): number {
  const end = file.length - 10;
  return end - new DataView(file.buffer, file.byteOffset).getInt32(end, true);
}
