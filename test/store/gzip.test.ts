import { gzipSync } from "node:zlib";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { Random } from "../../src/model/random.js";
import { FormatError } from "../../src/store/format-error.js";
import {
  type Gunzip,
  gunzip as gunzipEither,
  gunzipWithNode,
  gzipMember,
  nativeGunzip,
  needsStreaming,
} from "../../src/store/gzip.js";

function* pieces(bytes: Buffer, size: number): Generator<Buffer> {
  for (let start = 0; start < bytes.length; start += size)
    yield bytes.subarray(start, start + size);
}

const readers: [string, Gunzip | null][] = [
  ["node:zlib", gunzipWithNode],
  ["zlib-sync", nativeGunzip()],
  ["whichever suits the file", gunzipEither],
];

test("only a large file from another program needs streaming", () => {
  const random = new Random(2);
  const noise = Buffer.from(Uint8Array.from({ length: 200_000 }, () => random.uint32()));
  const files = [gzipSync(noise), gzipMember(noise), gzipSync(noise.subarray(0, 1000))];
  expect(files.map(needsStreaming)).toEqual([true, false, false]);
  expect(Buffer.concat([...gunzipEither(pieces(files[0], 2 ** 16))]).equals(noise)).toBe(true);
});

for (const [name, gunzip] of readers) {
  describe.skipIf(!gunzip)(name, () => {
    const read = (bytes: Buffer, size = 1000) => Buffer.concat([...gunzip!(pieces(bytes, size))]);
    const members = ["first member", "", "third"].map((text) => gzipMember(Buffer.from(text)));
    const file = Buffer.concat(members);

    test("reads every member, wherever the chunks end", () => {
      const contents = fc.array(fc.uint8Array({ maxLength: 60 }), { minLength: 1, maxLength: 5 });
      const property = fc.property(contents, fc.integer({ min: 1, max: 90 }), (parts, size) => {
        expect(read(Buffer.concat(parts.map(gzipMember)), size)).toEqual(Buffer.concat(parts));
      });
      fc.assert(property, { seed: 1 });
    });

    test("is not misled by a gzip file that is stored inside a member", () => {
      const nested = Buffer.concat([gzipSync(file, { level: 0 }), members[0]]);
      for (const size of [1, 7, 1000]) {
        expect(read(nested, size)).toEqual(Buffer.concat([file, Buffer.from("first member")]));
      }
    });

    test("reads a member that expands a thousandfold, and one that spans many chunks", () => {
      const random = new Random(1);
      const noise = Buffer.from(Uint8Array.from({ length: 100_000 }, () => random.uint32()));
      const zeros = Buffer.alloc(1_000_000);
      const bytes = read(Buffer.concat([gzipSync(zeros), gzipSync(noise)]), 300);
      expect(bytes.equals(Buffer.concat([zeros, noise]))).toBe(true);
    });

    test("refuses a file that is cut anywhere inside a member", () => {
      const boundaries = [members[0].length, members[0].length + members[1].length];
      for (let length = 0; length < file.length; length++) {
        if (boundaries.includes(length)) continue;
        expect(() => read(file.subarray(0, length), 16), `${length}`).toThrow(FormatError);
      }
    });

    test("never gives other content when a byte is damaged", () => {
      let refusals = 0;
      for (let position = 0; position < file.length; position++) {
        for (const value of [0, file[position] ^ 0x10]) {
          const damaged = Buffer.from(file).fill(value, position, position + 1);
          let text;
          try {
            text = read(damaged).toString();
          } catch (error) {
            expect(error).toBeInstanceOf(FormatError);
            refusals++;
            continue;
          }
          expect(text, `${position}`).toBe("first memberthird");
        }
      }
      expect(refusals).toBeGreaterThan(file.length);
    });
  });
}
