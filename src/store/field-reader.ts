/** Steps through the fields of a protobuf message whose layout is known, as FieldWriter wrote them. */
export class FieldReader {
  protected bytes: Uint8Array = Buffer.alloc(0);
  protected at = 0;

  /** Enters the next field if it has this tag, and gives its end. One that is absent is empty. */
  protected open(tag: number, limit: number): number {
    const { at } = this;
    if (at < limit && this.varint() === tag) {
      const end = this.varint() + this.at;
      if (end <= limit) return end;
    }
    return (this.at = at);
  }

  protected varint(): number {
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
