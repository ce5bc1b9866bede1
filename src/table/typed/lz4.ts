import lz4 from "lz4js";

const MAGIC = 0x184d2204;
const FLAGS = { blockChecksums: 0x10, contentSize: 0x08, dictionary: 0x01 };
const STORED = 2 ** 31;

/** Inflates an LZ4 frame. lz4js's own frame reader misplaces the block checksums that Polars writes. */
export function inflateLz4Frame(input: Uint8Array, output: Uint8Array): void {
  const view = new DataView(input.buffer, input.byteOffset, input.length);
  if (view.getUint32(0, true) !== MAGIC) throw new Error("no LZ4 frame");
  const flags = input[4];
  let position = 7 + (flags & FLAGS.contentSize ? 8 : 0) + (flags & FLAGS.dictionary ? 4 : 0);
  let written = 0;
  for (let header; (header = view.getUint32(position, true)) !== 0;) {
    const block = input.subarray(position + 4, position + 4 + (header % STORED));
    if (header >= STORED) output.set(block, written);
    written =
      header >= STORED
        ? written + block.length
        : lz4.decompressBlock(block, output, 0, block.length, written);
    position += 4 + block.length + (flags & FLAGS.blockChecksums ? 4 : 0);
  }
  if (written !== output.length) throw new Error("an LZ4 frame has the wrong length");
}
