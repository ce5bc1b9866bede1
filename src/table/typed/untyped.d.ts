declare module "lz4js" {
  const lz4: {
    /** Returns the position in `output` after the block. */
    decompressBlock(
      input: Uint8Array,
      output: Uint8Array,
      start: number,
      length: number,
      at: number,
    ): number;
  };
  export default lz4;
}
