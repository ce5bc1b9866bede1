import fc from "fast-check";
import { expect, test } from "vitest";
import { FrameSplitter, splitFrames } from "../../src/store/framing.js";

function frame(message: Uint8Array): Buffer {
  const prefix = Buffer.alloc(4);
  prefix.writeUInt32LE(message.length);
  return Buffer.concat([prefix, message]);
}

test("messages come out whole, and oversized ones as their length, however the stream is cut", () => {
  const messages = fc.array(fc.uint8Array({ maxLength: 20, size: "max" }));
  const property = fc.property(messages, fc.integer({ min: 1, max: 40 }), (sent, size) => {
    const stream = Buffer.concat(sent.map(frame));
    const splitter = new FrameSplitter(12);
    const received = [];
    for (let start = 0; start < stream.length; start += size) {
      received.push(...splitter.push(stream.subarray(start, start + size)));
    }
    expect(received).toEqual(sent.map((each) => (each.length > 12 ? each.length : each)));
    expect(splitter.incomplete).toBe(false);
  });
  fc.assert(property, { seed: 1 });
});

test("a stream that ends inside a length or a message is refused", () => {
  const stream = frame(Buffer.from("abc"));
  for (let length = 1; length < stream.length; length++) {
    expect(() => [...splitFrames([stream.subarray(0, length)])]).toThrow(/middle of a message/);
  }
});
