import { brotliDecompressSync, gunzipSync } from "node:zlib";
import type { DecodeRequest } from "./read/binary.js";
import { decodingWith } from "./typed/decode.js";

const inflateWith =
  (inflate: typeof gunzipSync) =>
  (input: Uint8Array, length: number): Uint8Array =>
    new Uint8Array(inflate(input, { maxOutputLength: length || 1 }));

const answer = decodingWith({
  open: async (path) => (await import("hyparquet")).asyncBufferFromFile(path),
  compressors: { GZIP: inflateWith(gunzipSync), BROTLI: inflateWith(brotliDecompressSync) },
});

process.on("message", async (request: DecodeRequest) => process.send?.(await answer(request)));
// Ctrl-C reaches the whole process group. The parent decides, and this process ends when it does.
process.on("SIGINT", () => undefined);
