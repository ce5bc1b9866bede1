import { readFileSync } from "node:fs";
import { gunzipSync } from "node:zlib";
import { LoomError } from "../../common/errors.js";
import { explainFileError } from "../../common/node/file-error.js";
import { noteInput } from "../../store/ownership/named-files.js";

const LARGEST_TEXT = 256 * 2 ** 20;

/** A codebook or a run config. */
export function readTextFile(path: string): string {
  // Its comments are not read.
  noteInput(path, () => true);
  try {
    const file = readFileSync(path);
    const bytes = /\.gz$/i.test(path) ? gunzipSync(file, { maxOutputLength: LARGEST_TEXT }) : file;
    const encoding = bytes[0] === 0xff ? "utf-16le" : bytes[0] === 0xfe ? "utf-16be" : "utf-8";
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch (error) {
    const explained = explainFileError(error, `Cannot read ${path}`);
    if (explained instanceof LoomError) throw explained;
    throw new LoomError(`${path} is damaged, or not in UTF-8. Save it again.`, { cause: error });
  }
}
