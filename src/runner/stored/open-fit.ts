import { closeSync, fstatSync, openSync, readFileSync, readSync } from "node:fs";
import { basename } from "node:path";
import { LoomError } from "../../common/errors.js";
import { explainFileError } from "../../common/node/file-error.js";
import type { AskedFit } from "../../preql/session.js";
import { namesModelFile } from "../../store/catalog.js";
import { noteInput } from "../../store/ownership/named-files.js";
import { openDataset, type OpenDatasetOptions } from "./open.js";

const SIGNATURE_BYTES = 8;

/** Of a file that is no model, such as a large table, only the start is read. */
function readIfModel(path: string, isModel: (start: Uint8Array) => boolean): Uint8Array {
  const file = openSync(path, "r");
  try {
    const start = new Uint8Array(SIGNATURE_BYTES);
    const length = readSync(file, start, 0, start.length, null);
    if (!isModel(start)) return start.subarray(0, length);
    if (fstatSync(file).size >= 2 ** 31)
      throw new LoomError(`${path} is larger than any model file. Fetch or export it again.`);
    return Buffer.concat([start, readFileSync(file)]);
  } finally {
    closeSync(file);
  }
}

export async function openModelFile(path: string): Promise<AskedFit> {
  // Loaded here, so that a question of a dataset does not wait for it.
  const { isModelFile, readModelFile } = await import("../model-file/read.js");
  noteInput(path, () => true);
  try {
    return readModelFile(readIfModel(path, isModelFile), path);
  } catch (error) {
    throw explainFileError(error, `Cannot read ${path}`);
  }
}

/** A dataset, by its name or its folder's path, or a model file, by its path. Never writes. */
export async function openFit(
  reference: string,
  options: OpenDatasetOptions = {},
): Promise<AskedFit> {
  if (!namesModelFile(reference, options.store)) return openDataset(reference, options);
  if (options.consensus) {
    throw new LoomError(
      `${reference} is a model file, which has no consensus. To make one of the consensus alone, export with --consensus.`,
    );
  }
  return { ...(await openModelFile(reference)), name: basename(reference).replace(/\.loom$/i, "") };
}
