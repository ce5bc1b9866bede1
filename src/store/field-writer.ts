/**
 * Lays out a protobuf message from its end, so that each part's length is known when it is needed.
 * It serves the messages that come once a row, where protobufjs's objects would cost the most.
 */
export class FieldWriter {
  protected readonly bytes: Uint8Array;
  protected start: number;

  /** `room` must hold the longest message. */
  constructor(room: number) {
    this.bytes = new Uint8Array(room);
    this.start = room;
  }

  /** The message so far. The next one overwrites it. */
  protected finish(): Uint8Array {
    const message = this.bytes.subarray(this.start);
    this.start = this.bytes.length;
    return message;
  }

  /** Makes a field of what has been written before `end`. An empty list is left out. */
  protected close(tag: number, end: number): void {
    if (end === this.start) return;
    this.varint(end - this.start);
    this.varint(tag);
  }

  protected varint(value: number): void {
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
