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

// Flechette's two halves of `tableFromIPC`. They are not its public interface, so its version is pinned.
declare module "@uwdata/flechette/src/decode/decode-ipc.js" {
  interface RecordBatch {
    length: number;
    nodes: { length: number }[];
  }
  export interface Messages {
    records: RecordBatch[];
    dictionaries: { data: RecordBatch }[];
    dictsBeforeRecord?: number[];
  }
  export function decodeIPC(bytes: Uint8Array): Messages;
}
declare module "@uwdata/flechette/src/decode/table-from-ipc.js" {
  import type { ExtractionOptions, Table } from "@uwdata/flechette";
  export function createTable(messages: object, options: ExtractionOptions): Table;
}
declare module "@uwdata/flechette/src/index.js" {
  export * from "@uwdata/flechette";
}
