// All that reading a table needs of Node. A build for a browser takes host.web.ts instead.
import type { Charsets, TextDecoding } from "./read/bytes.js";

export { isAscii, isUtf8 } from "node:buffer";
export { noteInput } from "../store/ownership/named-files.js";
export { startDecoder } from "./disk/decoder.js";
export { explainFileError } from "../common/node/file-error.js";
export { gunzip } from "./disk/gunzip.js";
export { findSources } from "./disk/source.js";
export { readTextFile } from "./disk/text-file.js";

export async function loadCharsets(): Promise<Charsets> {
  const { default: iconv } = await import("iconv-lite");
  return (encoding) =>
    iconv.encodingExists(encoding) ? (iconv.getDecoder(encoding) as TextDecoding) : undefined;
}
