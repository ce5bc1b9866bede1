// What Flechette writes a file's footer with. They are not its public interface, so its version is pinned.
declare module "@uwdata/flechette/src/encode/sink.js" {
  export class MemorySink {
    finish(): Uint8Array;
  }
}
declare module "@uwdata/flechette/src/encode/builder.js" {
  export const Builder: new (sink: object) => object;
}
declare module "@uwdata/flechette/src/encode/footer.js" {
  export type Block = Record<"offset" | "metadataLength" | "bodyLength", number>;
  export function writeFooter(
    builder: object,
    schema: unknown,
    dictionaries: Block[],
    records: Block[],
    metadata: null,
  ): void;
}
