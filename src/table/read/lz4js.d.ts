declare module "lz4js" {
  const lz4: { decompressFrame(input: Uint8Array, output: Uint8Array): number };
  export default lz4;
}
